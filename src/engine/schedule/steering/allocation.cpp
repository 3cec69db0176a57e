#include "dualym/engine/schedule/steering/allocation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dualym/engine/support/limits.hpp"

namespace dualym {

// With several entries, v_k is a sum over them with Lagrange's multipliers. Each is raised while its entry misses.
Allocation::Allocation(std::vector<Source> sources) : sources_(std::move(sources)) {
  constexpr int kRounds = 40;
  constexpr double kLargestStep = 4;
  std::vector<double> multipliers = first_multipliers();
  set_proportions(multipliers);
  for (int round = 1; round < kRounds && entries() > 1; ++round) {
    const std::vector<double> sweeps = scaled(1);
    for (std::size_t entry = 0; entry < entries(); ++entry)
      multipliers[entry] *= std::clamp(variance(sweeps, entry), 1 / kLargestStep, kLargestStep);
    set_proportions(multipliers);
  }
}

// An entry by itself would be met by the square of the sum of sqrt(v c).
std::vector<double> Allocation::first_multipliers() const {
  std::vector<double> multipliers;
  for (std::size_t entry = 0; entry < entries(); ++entry) {
    double root = 0;
    for (const Source& source : sources_) root += std::sqrt(source.variances[entry] * source.sweeps * source.cost);
    multipliers.push_back(root * root / static_cast<double>(entries()));
  }
  return multipliers;
}

void Allocation::set_proportions(const std::vector<double>& multipliers) {
  proportions_.clear();
  for (const Source& source : sources_) {
    const double weighted = std::inner_product(multipliers.begin(), multipliers.end(), source.variances.begin(), 0.0);
    proportions_.push_back(std::sqrt(weighted * source.sweeps / source.cost));
  }
}

std::vector<double> Allocation::scaled(double factor) const {
  std::vector<double> sweeps(sources_.size());
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    const Source& source = sources_[k];
    sweeps[k] = std::max(source.sweeps, std::min(std::max(source.least, factor * proportions_[k]), source.most));
  }
  return sweeps;
}

double Allocation::variance(const std::vector<double>& sweeps, std::size_t entry) const {
  double sum = 0;
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    if (sweeps[k] > 0) sum += sources_[k].variances[entry] * sources_[k].sweeps / sweeps[k];
  }
  return sum;
}

template <class Enough>
std::vector<double> Allocation::least_that(Enough enough) const {
  constexpr double kLargestLogarithm = 60;
  constexpr double kPrecision = 1e-3;
  if (enough(scaled(0))) return scaled(0);
  double low = -kLargestLogarithm;
  double high = kLargestLogarithm;
  while (high - low > kPrecision) {
    const double middle = (low + high) / 2;
    (enough(scaled(std::exp(middle))) ? high : low) = middle;
  }
  return scaled(std::exp(high));
}

std::vector<double> Allocation::to_meet() const {
  return least_that([&](const std::vector<double>& sweeps) {
    for (std::size_t entry = 0; entry < entries(); ++entry) {
      if (variance(sweeps, entry) > 1) return false;
    }
    return true;
  });
}

std::vector<double> Allocation::within(double seconds) const {
  return least_that([&](const std::vector<double>& sweeps) {
    double cost = 0;
    for (std::size_t k = 0; k < sources_.size(); ++k) cost += (sweeps[k] - sources_[k].sweeps) * sources_[k].cost;
    return cost >= seconds;
  });
}

double fair_level(std::vector<double> demands, double supply) {
  std::ranges::sort(demands);
  for (std::size_t k = 0; k < demands.size(); ++k) {
    const double level = supply / static_cast<double>(demands.size() - k);
    if (demands[k] > level) return level;
    supply -= demands[k];
  }
  return kInfinity;
}

}  // namespace dualym
