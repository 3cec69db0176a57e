#pragma once

#include <span>
#include <vector>

namespace dualym {

/// Cancels noise in signed series with controls of zero mean.
///
/// A control adds up "what happened minus what was expected, given the past" over a sweep's random decisions. Its mean
/// is exactly zero, and stays zero when it is multiplied by any coefficient that depends on earlier sweeps alone. So
/// the coefficients can be fitted as the chain runs, and a poor fit costs variance but never adds bias.
class ControlVariates {
 public:
  /// The fit is to sums over `block` sweeps, which should hold most of a decision's after-effects.
  ControlVariates(int controls, int series, int block);

  struct Sweep {
    std::span<const double> controls;
    std::span<const double> events;  ///< for each control, the sum of p (1 - p) over its decisions
    double sign;
    std::span<const double> signed_values;
  };

  /// The terms to add to the signed values. Call it before learning from the same sweep.
  void corrections(std::span<const double> controls, std::span<double> result) const;
  void learn(const Sweep& sweep);

  /// Its whole state, for checkpoints.
  std::vector<double>& state() { return state_; }
  [[nodiscard]] const std::vector<double>& state() const { return state_; }

 private:
  /// The parts of the state. A block's vector holds the sign, then the controls, then the signed values.
  [[nodiscard]] std::size_t width() const { return regressors_ + series_; }
  double& sweeps() { return state_[0]; }
  double& block(std::size_t k) { return state_[1 + k]; }
  double& events(std::size_t k) { return state_[1 + width() + k]; }
  double& moment(std::size_t row, std::size_t column) { return state_[1 + (2 + row) * width() + column]; }
  [[nodiscard]] std::size_t coefficient(std::size_t row, std::size_t series) const {
    return 1 + (2 + regressors_) * width() + row * series_ + series;
  }
  void fit(double blocks);

  std::size_t regressors_;
  std::size_t series_;
  int block_sweeps_;
  std::vector<double> state_;
};

}  // namespace dualym
