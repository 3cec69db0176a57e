#pragma once

#include "dualym/samplers/summed/flip_move.hpp"
#include "dualym/statistics/control_variates.hpp"

namespace dualym {

/// The improved estimator of a rung. Much of a step's noise is the luck of the flips that lift its own plaquettes.
class StepEstimator {
 public:
  StepEstimator(int steps, bool in_use);

  /// Books one pass over the cubes that have a plaquette of this step as a side.
  void note(std::size_t step, int sign, const FlipMove::Luck& luck);
  /// `sums` are those over the sweep's passes: the signed share of each step, and then the sign.
  void finish_sweep(std::span<const double> sums, double passes);
  /// To add to the mean signed shares of the sweep just finished.
  [[nodiscard]] std::span<const double> corrections() const { return corrections_; }

  void save(State& state) const;
  void restore(const State& state);

 private:
  bool in_use_;
  ControlVariates fit_;
  std::vector<double> luck_;  ///< the controls, and then their events
  std::vector<double> corrections_;
};

}  // namespace dualym
