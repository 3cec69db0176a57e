// Fits control variates as a chain runs, and turns them into corrections of its measurements.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

namespace dualym {

/// Cancels noise in signed series with controls of zero mean.
///
/// A control adds up "what happened minus what was expected, given the past" over a sweep's random decisions. Its mean
/// is exactly zero, and stays zero when it is multiplied by any coefficient that depends on earlier sweeps alone. So
/// the coefficients can be fitted as the chain runs, and a poor fit costs variance but never adds bias.
class ControlVariates {
 public:
  /// The fit is to sums over `block` sweeps, which should hold most of a decision's after-effects. The caller may keep
  /// `counts` further sums over a sweep here.
  ControlVariates(int controls, int series, int block, int counts = 0);

  // The sums over the sweep under way.
  double& control(std::size_t k) { return sweep_[k]; }
  /// The sum of p (1 - p) over a control's decisions.
  double& variance(std::size_t k) { return sweep_[regressors_ - 1 + k]; }
  double& count(std::size_t k) { return sweep_[2 * (regressors_ - 1) + k]; }

  /// Works out the sweep's corrections, then learns from it, and clears its sums.
  void finish_sweep(double sign, std::span<const double> signed_values);
  /// The terms to add to the signed values of the sweep just finished.
  [[nodiscard]] std::span<const double> corrections() const { return corrections_; }

  void save(std::map<std::string, std::vector<double>>& state) const;
  void restore(const std::map<std::string, std::vector<double>>& state);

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
  void learn(double sign, std::span<const double> signed_values);
  void fit(double blocks);

  std::size_t regressors_;
  std::size_t series_;
  int block_sweeps_;
  std::vector<double> state_;
  std::vector<double> sweep_;
  std::vector<double> corrections_;
};

}  // namespace dualym
