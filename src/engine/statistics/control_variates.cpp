#include "dualym/engine/statistics/control_variates.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <stdexcept>

namespace dualym {
namespace {

constexpr std::int64_t kSkippedBlocks = 2;
/// A control enters by the share n / (n + this) after n events. The noise that this leaves in keeps the error bar wider
/// than the effect of kinds of event that are too rare to have been seen yet.
constexpr double kEventsToTrust = 100;
constexpr double kLeastRidge = 2e-3;

}  // namespace

ControlVariates::ControlVariates(int controls, int series, int block, int counts)
    : regressors_(controls + 1),
      series_(series),
      block_sweeps_(block),
      state_(coefficient(regressors_, 0)),
      sweep_(2 * controls + counts),
      corrections_(series) {}

void ControlVariates::finish_sweep(double sign, std::span<const double> signed_values) {
  std::ranges::fill(corrections_, 0);
  for (std::size_t row = 1; row < regressors_; ++row) {
    for (std::size_t k = 0; k < series_; ++k) corrections_[k] -= state_[coefficient(row, k)] * control(row - 1);
  }
  learn(sign, signed_values);
  std::ranges::fill(sweep_, 0);
}

void ControlVariates::save(std::map<std::string, std::vector<double>>& state) const {
  state["noise"] = sweep_;
  state["estimator"] = state_;
}

void ControlVariates::restore(const std::map<std::string, std::vector<double>>& state) {
  if (state.at("noise").size() != sweep_.size() || state.at("estimator").size() != state_.size()) {
    throw std::runtime_error("the stored state of the improved estimator has the wrong length");
  }
  sweep_ = state.at("noise");
  state_ = state.at("estimator");
}

void ControlVariates::learn(double sign, std::span<const double> signed_values) {
  block(0) += sign;
  for (std::size_t row = 1; row < regressors_; ++row) {
    block(row) += control(row - 1);
    events(row) += variance(row - 1);
  }
  for (std::size_t k = 0; k < series_; ++k) block(regressors_ + k) += signed_values[k];
  const auto done = static_cast<std::int64_t>(++sweeps());
  if (done % block_sweeps_ != 0) return;

  // Later blocks weigh more, so that the approach to equilibrium fades from the fit.
  const std::int64_t blocks = done / block_sweeps_;
  const auto weight = static_cast<double>(std::max<std::int64_t>(0, blocks - kSkippedBlocks));
  for (std::size_t row = 0; row < regressors_; ++row) {
    for (std::size_t column = 0; column < width(); ++column) moment(row, column) += weight * block(row) * block(column);
  }
  for (std::size_t k = 0; k < width(); ++k) block(k) = 0;
  if (blocks % (blocks < 256 ? 4 : 64) == 0) fit(weight);
}

// Ridge regression, by Gauss-Jordan elimination on the normal equations. They are positive, so no pivoting is needed.
// Some controls are nearly proportional to others, and without the ridge they would get huge coefficients that cancel.
void ControlVariates::fit(double blocks) {
  std::vector<double> system(&moment(0, 0), &moment(0, 0) + regressors_ * width());
  const auto at = [&](std::size_t row, std::size_t column) -> double& { return system[row * width() + column]; };
  double unknowns = 0;
  for (std::size_t pivot = 0; pivot < regressors_; ++pivot) {
    const bool usable = moment(pivot, pivot) > 0 && (pivot == 0 || events(pivot) > kEventsToTrust / 4);
    if (usable && pivot > 0) at(pivot, pivot) += moment(pivot, pivot) * (kLeastRidge + kEventsToTrust / events(pivot));
    unknowns += usable ? 1 : 0;
    const double scale = usable ? 1 / at(pivot, pivot) : 0;
    for (std::size_t column = 0; column < width(); ++column) at(pivot, column) *= scale;
    for (std::size_t row = 0; row < regressors_; ++row) {
      const double factor = row == pivot ? 0 : at(row, pivot);
      for (std::size_t column = 0; column < width(); ++column) at(row, column) -= factor * at(pivot, column);
    }
  }
  // A fit to few blocks is mostly noise.
  const double confidence = blocks > 0 ? std::max(0.0, 1 - std::pow(2.5 * unknowns / blocks, 2)) : 0;
  for (std::size_t row = 1; row < regressors_; ++row) {
    for (std::size_t k = 0; k < series_; ++k) state_[coefficient(row, k)] = confidence * at(row, regressors_ + k);
  }
}

}  // namespace dualym
