#include "dualym/hamiltonian/uncut/glueball_lags.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>

namespace dualym::hamiltonian {
namespace {

/// In decay times of the guessed level.
constexpr double kDecaysInASpan = 0.7;

}  // namespace

GlueballLags::GlueballLags(double level, const StepPlan& plan) : span(std::min(kDecaysInASpan / level, plan.time / 8)) {
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const double steps = static_cast<double>(k + 1) * span / plan.step();
    slices[2 * k + 1] = static_cast<std::int64_t>(steps);
    slices[2 * k + 2] = slices[2 * k + 1] + 1;
    shares_[k] = steps - std::floor(steps);
  }
}

std::array<double, GlueballLags::kCount> GlueballLags::factors_at(int spans) const {
  if (spans == 0) return {1};
  if (spans == 1) return {0, 1 - shares_[0], shares_[0]};
  return {0, 0, 0, 1 - shares_[1], shares_[1]};
}

Formula GlueballLags::factors_of_the_rate(int number) const {
  std::vector<Formula> factors;
  factors.reserve(kCount);
  for (int lag = 0; lag < kCount; ++lag)
    factors.emplace_back((factors_at(number)[lag] - factors_at(number + 1)[lag]) / span);
  return Formula::list(factors);
}

std::vector<std::int64_t> middle_half(const StepPlan& plan) {
  std::vector<std::int64_t> slices(plan.steps / 2 + 1);
  std::iota(slices.begin(), slices.end(), plan.steps / 4);
  return slices;
}

}  // namespace dualym::hamiltonian
