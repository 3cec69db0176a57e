// What the samplers of this theory share: an ensemble's definition, its foam, the passes of a sweep, and the saving
// of those.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/sweep.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

class FoamSampler : public Sampler {
 public:
  explicit FoamSampler(const ChainSetup& setup);

  /// With the moves and the state that all have, and these further parts of the state.
  static Family family_of(std::string name, std::vector<Observable> observables, std::vector<std::string> state);

  /// It pauses between any two steps once its time is up.
  bool advance(std::int64_t sweep, MoveCounts& counts) final;
  [[nodiscard]] Bytes save_bytes() const final { return foam_.save(); }
  void load_bytes(std::span<const std::byte> bytes) final { foam_.load(bytes); }
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;
  [[nodiscard]] double memory_bytes() const final;
  void check_invariants() const final { Foam(foam_).check_invariants(); }

 protected:
  // A sweep is some passes, each with an origin of time of its own.
  [[nodiscard]] virtual int passes(std::int64_t sweep) const = 0;
  virtual Sweep::Pass pass(int number) = 0;
  virtual void finish_pass(int number, SerialRandom& random) = 0;

  const Model& model_;
  Setting setting_;
  EnsemblePlan plan_;
  Foam foam_;
  Sweep sweep_;
  double running_sign_ = 1;  ///< the mean of the sign over the course of the last pass

 private:
  /// Where a sweep stands.
  struct Cursor {
    int pass = 0;
    std::int64_t step = 0;
    std::uint64_t random_position = 0;
    std::int64_t signs = 0;  ///< their sum, after each of the pass's steps of plaquettes
  };

  ChainKey key_;
  const Workspace* workspace_;
  Cursor cursor_;
};

}  // namespace dualym::hamiltonian
