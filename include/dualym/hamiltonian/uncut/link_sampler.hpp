// One chain of link variables at one step of time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/uncut/estimators.hpp"
#include "dualym/hamiltonian/uncut/glueball.hpp"
#include "dualym/hamiltonian/uncut/glueball_waves.hpp"
#include "dualym/hamiltonian/uncut/pair_loops.hpp"
#include "dualym/hamiltonian/uncut/passes.hpp"

namespace dualym::hamiltonian {

class LinkSampler final : public Sampler {
 public:
  static constexpr const char* kFamily = "links";
  static constexpr const char* kShortFamily = "short-links";
  static constexpr const char* kHeatCapacity = "walkers_heat_capacity";
  static constexpr const char* kPolyakovSquare = "polyakov_square";
  static constexpr const char* kPolyakovFourth = "polyakov_fourth";

  static Family family(const Model& model);
  /// It measures only what excited states are judged by.
  static Family short_family(const Model& model);
  static double bytes_for(const Model& model, const Setting& setting, const StepPlan& plan);

  /// The family may also have the observables and the moves of a foam.
  LinkSampler(const ChainSetup& setup, const Family& own_family);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;

  [[nodiscard]] Bytes save_bytes() const override { return paths_.save(); }
  void load_bytes(std::span<const std::byte> bytes) override { paths_.load(bytes); }
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;
  void check_invariants() const override;

 private:
  void run_pass(const LinkPass& pass, const Stream& stream, MoveCounts& counts);
  /// K - x W, where W has the sign of B.
  [[nodiscard]] double reduced_energy(double electric, double magnetic) const;
  double energy_at_the_ends();
  void measure_the_ground_state(std::vector<double>& values);
  void measure_the_heat(std::vector<double>& values);
  void write_scalars(double electric, double magnetic, std::vector<double>& values) const;
  void write_polyakov_moments(std::vector<double>& values) const;
  /// Empty if it is not measured.
  [[nodiscard]] std::span<double> columns(std::string_view name, std::vector<double>& values) const;

  const Model& model_;
  Setting setting_;
  StepPlan plan_;
  Schema schema_;
  int first_move_;
  ChainKey key_;
  Workspace* workspace_;
  const PathKernels& kernels_;
  PathWeight weight_;
  Paths paths_;
  Estimators estimators_;
  std::optional<PairLoops> pair_loops_;
  std::optional<GlueballCorrelator> glueball_;
  std::optional<GlueballWaves> waves_;
  std::vector<LinkPass> passes_;

  // Of the sweep under way.
  std::size_t next_pass_ = 0;
  double sum_at_the_ends_ = 0;
};

}  // namespace dualym::hamiltonian
