#include "dualym/engine/schedule/allocation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dualym {

// With several entries, v_k is a sum over them with Lagrange's multipliers. Each is raised while its entry misses.
Allocation::Allocation(std::vector<Source> sources) : sources_(std::move(sources)), shape_(sources_.size()) {
  constexpr int kRounds = 40;
  std::vector<double> multipliers(sources_.front().variances.size());
  for (std::size_t entry = 0; entry < multipliers.size(); ++entry) {
    double root = 0;
    for (const Source& source : sources_) root += std::sqrt(source.variances[entry] * source.sweeps * source.cost);
    multipliers[entry] = root * root / static_cast<double>(multipliers.size());
  }
  for (int round = 0; round < kRounds; ++round) {
    for (std::size_t k = 0; k < sources_.size(); ++k) {
      double weighted = 0;
      for (std::size_t entry = 0; entry < multipliers.size(); ++entry)
        weighted += multipliers[entry] * sources_[k].variances[entry];
      shape_[k] = std::sqrt(weighted * sources_[k].sweeps / sources_[k].cost);
    }
    if (multipliers.size() < 2) break;
    const std::vector<double> sweeps = scaled(1);
    for (std::size_t entry = 0; entry < multipliers.size(); ++entry)
      multipliers[entry] *= std::clamp(variance(sweeps, entry), 0.25, 4.0);
  }
}

std::vector<double> Allocation::scaled(double factor) const {
  std::vector<double> sweeps;
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    sweeps.push_back(
        std::max(sources_[k].sweeps, std::min(std::max(sources_[k].least, factor * shape_[k]), sources_[k].most)));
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
  double low = -60;
  double high = 60;
  if (enough(scaled(0))) return scaled(0);
  while (high - low > 1e-3) {
    const double middle = (low + high) / 2;
    (enough(scaled(std::exp(middle))) ? high : low) = middle;
  }
  return scaled(std::exp(high));
}

std::vector<double> Allocation::to_meet() const {
  return least_that([&](const std::vector<double>& sweeps) {
    for (std::size_t entry = 0; entry < sources_.front().variances.size(); ++entry) {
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
  for (std::size_t k = 0; k < demands.size(); supply -= demands[k++]) {
    const double level = supply / static_cast<double>(demands.size() - k);
    if (demands[k] > level) return level;
  }
  return std::numeric_limits<double>::infinity();
}

}  // namespace dualym
