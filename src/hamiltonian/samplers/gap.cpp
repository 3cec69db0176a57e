#include "dualym/hamiltonian/samplers/gap.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "dualym/hamiltonian/samplers/scales.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kGapNotConverged{"excited-states",
                                   "higher states may raise the gap by {bias:.2g}, which is over its sigma of "
                                   "{sigma:.2g}; --observable electric_correlator makes dualym-plot show it converge"};

// In decay times of the guessed gap.
constexpr double kStart = 1.8;
constexpr double kSpan = 0.7;

/// The rate of decay between two windows of `span` times, of which the first starts at `start`.
Formula effective_gap(const Formula& correlator, int start, int span) {
  const auto window = [&](int first) {
    std::vector<int> entries(span);
    std::iota(entries.begin(), entries.end(), first);
    return sum(correlator.take(entries));
  };
  return log(window(start) / window(start + span)) / (span * kCorrelatorStep);
}

}  // namespace

void define_gap(const Setting& setting, FormulaSheet& sheet) {
  const Formula mean = Formula::mean(kVacuum, "electric_sample");
  const Formula correlator =
      sheet.define("electric_correlator", Formula::mean(kVacuum, "electric_product") - mean * mean);
  if (!setting.is_ground_state()) {
    for (const char* name : {"gap", "gap_drift"}) sheet.define(name, kUndefined);
    return;
  }
  const double steps_in_a_decay = 1 / (vacuum_gap(setting) * kCorrelatorStep);
  const auto steps = [&](double decays) {
    return std::max(1, static_cast<int>(std::lround(decays * steps_in_a_decay)));
  };
  const int span = steps(kSpan);
  const int start = std::max(2, steps(kStart));
  const Formula gap = sheet.define("gap", effective_gap(correlator, start, span));
  const Formula half_way = effective_gap(correlator, start / 2, span);
  sheet.define("gap_drift", Formula::list({effective_gap(correlator, 0, span) - half_way, half_way - gap}));
}

Observable gap_drift() {
  return {"gap_drift",
          "how far the effective gap falls in each half of the time before the gap is read",
          {Axis::counting("half", 1, 2)},
          Role::kDiagnostic};
}

// What is still to fall is the rest of the geometric series that the two halves begin.
void check_gap(Point& point) {
  constexpr double kSlowestFall = 0.7;
  const Estimate& gap = point["gap"];
  const std::vector<Estimate>& drift = point.values("gap_drift");
  const double ratio = std::clamp(drift[1].mean / drift[0].mean, 0.0, kSlowestFall);
  const double bias = drift[1].mean * ratio / (1 - ratio);
  if (bias > gap.sigma) point.findings.push_back({kGapNotConverged, {{"bias", bias}, {"sigma", gap.sigma}}});
}

}  // namespace dualym::hamiltonian
