#include "dualym/hamiltonian/samplers/spectrum/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "dualym/hamiltonian/space/momenta.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kHigherStates{
    "excited-states", "higher states may raise spectral_gap by {bias:.2g}, which is over its sigma of {sigma:.2g}"};
constexpr Wording kLowerElsewhere{
    "excited-states",
    "the level at the momentum {momentum} may lie under spectral_gap, which is so only an upper bound"};

void warn_of_a_lower_entry(const DoubtsOfTheLevels& doubts, Point& point) {
  constexpr double kSure = 3;
  const Result& result = *point.find(kDispersion);
  const Estimate& gap = point[kSpectralGap];
  for (std::size_t entry = 0; entry < result.values.size(); ++entry) {
    const Estimate& level = result.values[entry];
    const Estimate& fall = point.values(kFirstFalls)[entry];
    const double lowest = level.mean - std::max(0.0, doubts.excess(fall.mean - fall.sigma, level.mean));
    if (lowest + kSure * std::hypot(level.sigma, gap.sigma) < gap.mean)
      return point.findings.push_back(
          {kLowerElsewhere, {{"momentum", result.observable.labels(static_cast<int>(entry)).front()}}});
  }
}

// The lowest pair of excitations may have any momentum, and no plaquette's wave reaches it well.
bool is_sure(const DoubtsOfTheLevels& doubts, const Estimate& level, const Estimate& fall, const Estimate& gap) {
  if (!(level.mean < std::min(doubts.least_unreached, 2 * gap.mean))) return false;
  const bool is_the_gap = std::abs(level.mean - gap.mean) < 1e-3 * gap.sigma;
  return is_the_gap ? !doubts.gap_is_a_bound : doubts.excess(fall.mean + fall.sigma, level.mean) < level.sigma;
}

}  // namespace

std::vector<Observable> further_results_of_the_dispersion(const Model& model) {
  const Axis momenta = momentum_axis(model);
  return {{kIsABound,
           "1 where the dispersion may lie over a sigma above the lowest level, and otherwise 0",
           {momenta},
           Role::kTabled},
          {kFirstFalls,
           "the rate of decay in the first span of time, less that in the second",
           {momenta},
           Role::kDiagnostic},
          {kLaterFall, "the same for the lowest level; with a cut-off, from half a span later", {}, Role::kDiagnostic}};
}

void define_marks(const Model& model, FormulaSheet& sheet) {
  sheet.define(kIsABound, Formula::list(std::vector<Formula>(listed_momenta(model).size(), 1)));
}

void warn_of_a_high_gap(double bias, Point& point) {
  point.findings.push_back({kHigherStates, {{"bias", bias}, {"sigma", point[kSpectralGap].sigma}}});
}

void mark_the_bounds(const DoubtsOfTheLevels& doubts, Point& point) {
  if (!doubts.gap_is_a_bound) warn_of_a_lower_entry(doubts, point);
  std::vector<Estimate>& marks =
      std::ranges::find(point.results, kIsABound, [](const Result& one) { return one.observable.name; })->values;
  for (std::size_t entry = 0; entry < marks.size(); ++entry) {
    const bool sure =
        is_sure(doubts, point.values(kDispersion)[entry], point.values(kFirstFalls)[entry], point[kSpectralGap]);
    marks[entry] = {.mean = sure ? 0.0 : 1.0, .sigma = 0};
  }
}

}  // namespace dualym::hamiltonian
