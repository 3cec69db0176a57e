#pragma once

#include "dualym/samplers/census.hpp"
#include "dualym/samplers/summed/move_noise.hpp"
#include "dualym/statistics/control_variates.hpp"

namespace dualym {

/// Turns the luck of each sweep into corrections, of zero mean, to the signed numbers of plaquettes at each spin.
class ImprovedEstimator {
 public:
  /// One that is not in use corrects nothing.
  ImprovedEstimator(int top, bool in_use);

  /// Where the moves of the sweep under way book their luck. Null if it is not in use.
  MoveNoise* noise() { return in_use_ ? &noise_ : nullptr; }
  void finish_sweep(const CubeProposal& proposal, const Census& census);
  /// For the sweep just finished, by twice-spin.
  [[nodiscard]] std::span<const double> corrections() const { return corrections_; }

  void save(State& state) const;
  void restore(const State& state);

 private:
  bool in_use_;
  MoveNoise noise_;
  ControlVariates fit_;
  std::vector<double> corrections_;
};

}  // namespace dualym
