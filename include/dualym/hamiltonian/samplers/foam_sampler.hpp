// What the samplers of this theory share: an ensemble's definition, its foam, and the saving of that.
#pragma once

#include <spdlog/fmt/fmt.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/sweep.hpp"

namespace dualym::hamiltonian {

/// A run stores it, and so resumes with the lengths of time that it began with.
struct EnsemblePlan {
  double time = 0;   ///< 1 / T
  int distance = 0;  ///< of a pair of charges that is added to the model's sector, or 0

  [[nodiscard]] std::string text() const { return fmt::format("time {} distance {}", time, distance); }
  /// Throws std::runtime_error.
  static EnsemblePlan parse(const std::string& text);
};

class FoamSampler : public Sampler {
 public:
  explicit FoamSampler(const ChainSetup& setup);

  [[nodiscard]] Bytes save_bytes() const final { return foam_.save(); }
  void load_bytes(std::span<const std::byte> bytes) final { foam_.load(bytes); }
  [[nodiscard]] double memory_bytes() const final { return foam_.memory_bytes(); }
  void check_invariants() const final { Foam(foam_).check_invariants(); }

 protected:
  [[nodiscard]] SerialRandom random_for(std::int64_t sweep) const { return {*instructions_, key_.stream(sweep, 0)}; }

  const Model& model_;
  Setting setting_;
  EnsemblePlan plan_;
  Foam foam_;
  Sweep sweep_;

 private:
  ChainKey key_;
  const InstructionSet* instructions_;
};

}  // namespace dualym::hamiltonian
