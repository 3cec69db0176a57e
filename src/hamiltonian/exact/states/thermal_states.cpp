#include "dualym/hamiltonian/exact/states/thermal_states.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"

namespace dualym::hamiltonian {
namespace {

/// exp(-time E). Eigen's own exp stops short of 0.
Eigen::VectorXd decayed(const Eigen::VectorXd& energies, double time) {
  return energies.unaryExpr([time](double energy) { return std::exp(-time * energy); });
}

}  // namespace

ThermalStates::ThermalStates(const Operators& operators, const std::vector<MomentumStar>& stars, double x)
    : operators_(operators), x_(x), lowest_(kInfinity) {
  for (const MomentumStar& star : stars) {
    for (const Momentum& momentum : without_opposites(operators.basis.translations.periods, star))
      parts_.push_back({momentum});
  }
  operators.threads.for_each(parts_.size(), [&](std::size_t part) {
    parts_[part].spectrum = whole_spectrum(ShiftedHamiltonian(operators, parts_[part].momentum, x));
  });
  std::erase_if(parts_, [](const Part& part) { return part.spectrum.levels.size() == 0; });
  for (const Part& part : parts_) lowest_ = std::min(lowest_, part.spectrum.levels[0]);
  for (Part& part : parts_) part.spectrum.levels.array() -= lowest_;
}

double ThermalStates::partition_function(double period) const {
  double sum = 0;
  for (const Part& part : parts_) sum += decayed(part.spectrum.levels, period).sum();
  return sum;
}

ThermalStates::Averages ThermalStates::averages(double period) const {
  const double whole = partition_function(period);
  const auto moment_about = [&](double level, int power) {
    double sum = 0;
    for (const auto& [momentum, spectrum] : parts_)
      sum += decayed(spectrum.levels, period).dot((spectrum.levels.array() - level).pow(power).matrix());
    return sum / whole;
  };
  const double mean = moment_about(0, 1);
  return {lowest_ - std::log(whole) / period, lowest_ + mean, moment_about(mean, 2) * period * period};
}

Mixture ThermalStates::mixture(double period) const {
  const double whole = partition_function(period);
  Mixture all;
  for (const auto& [momentum, spectrum] : parts_) {
    const Eigen::VectorXd weights = decayed(spectrum.levels, period) / whole;
    all.push_back({Wave(operators_.basis, momentum), weights.cwiseSqrt().asDiagonal() * spectrum.vectors.transpose()});
  }
  return all;
}

// K's mean is taken off first, so that every term is positive and none cancels.
std::vector<double> ThermalStates::correlator(double period, double step, int times) const {
  const double whole = partition_function(period);
  const auto electric = [&](const Momentum& momentum) {
    return ShiftedHamiltonian(operators_, momentum, x_).diagonal_term();
  };
  double mean = 0;
  for (const auto& [momentum, spectrum] : parts_)
    mean += electric(momentum).dot(spectrum.vectors.cwiseAbs2() * decayed(spectrum.levels, period)) / whole;
  std::vector<double> values(times);
  for (const auto& [momentum, spectrum] : parts_) {
    const auto& [levels, vectors] = spectrum;
    Eigen::MatrixXd squares =
        vectors.transpose() * ((electric(momentum).array() - mean).matrix().asDiagonal() * vectors);
    squares = squares.cwiseAbs2();
    for (int k = 0; k < times; ++k) {
      const double time = std::fmod(k * step, period);
      values[k] += decayed(levels, time).dot(squares * decayed(levels, period - time)) / whole;
    }
  }
  return values;
}

}  // namespace dualym::hamiltonian
