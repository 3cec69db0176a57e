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
                                   "{sigma:.2g}; to see it converge, give dualym-plot --observable gap_correlator"};

constexpr Wording kFaintStates{
    "faint-states",
    "an open boundary or a period under 4 gives low states that K hardly reaches, so this gap is only an upper bound"};

// In decay times of the guessed gap.
constexpr double kStart = 1.6;
constexpr double kSpan = 0.7;

int steps_of(double decays, const Setting& setting) {
  return std::max(1, static_cast<int>(std::lround(decays / (vacuum_gap(setting) * kCorrelatorStep))));
}

/// That of the mixture of K and Q which decays most slowly over the first `span` times. It is the eigenvector of a
/// generalized eigenvalue problem of two operators.
Formula slowest_correlator(const Formula& kk, const Formula& kq, const Formula& qq, int span, FormulaSheet& sheet) {
  constexpr double kRidge = 1.001;  // on one plaquette, K and Q can be proportional
  const Formula qq_0 = qq[0] * kRidge;
  const Formula square = sheet.define("gap_square", kk[0] * qq_0 - kq[0] * kq[0]);
  const Formula linear = sheet.define("gap_linear", kk[0] * qq[span] + qq_0 * kk[span] - kq[0] * kq[span] * 2);
  const Formula root = exp(log(linear * linear - square * (kk[span] * qq[span] - kq[span] * kq[span]) * 4) / 2);
  const Formula decay = sheet.define("gap_decay", (linear + root) / (square * 2));
  const Formula of_k = sheet.define("gap_of_k", qq[span] - decay * qq_0);
  const Formula of_q = sheet.define("gap_of_q", decay * kq[0] - kq[span]);
  const Formula mixed = sheet.define("gap_mixed", of_k * of_k * kk + of_k * of_q * kq * 2 + of_q * of_q * qq);
  return mixed / sum(mixed);
}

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
  const auto mean = [](const char* name) { return Formula::mean(kVacuum, name); };
  const Formula k = mean("electric_sample");
  const Formula q = mean("loops_sample");
  const Formula kk = sheet.define("electric_correlator", mean("electric_product") - k * k);
  if (!setting.is_ground_state()) {
    for (const char* name : {"gap", "gap_slope"}) sheet.define(name, kUndefined);
    sheet.define("gap_correlator", Formula::list(std::vector<Formula>(kCorrelatorTimes, kUndefined)));
    return;
  }
  const int span = steps_of(kSpan, setting);
  const Formula kq = sheet.define("mixed_correlator", mean("mixed_product") - k * q);
  const Formula qq = sheet.define("loops_correlator", mean("loops_product") - q * q);
  const Formula correlator = sheet.define("gap_correlator", slowest_correlator(kk, kq, qq, span, sheet));
  sheet.define("gap", effective_gap(correlator, steps_of(kStart, setting), span));
  sheet.define("gap_slope",
               (effective_gap(correlator, 0, span) - effective_gap(correlator, span, span)) / (span * kCorrelatorStep));
}

std::vector<Observable> gap_diagnostics() {
  return {
      {"gap_correlator", "that of the mixture of K and Q from which the gap is read", {time_axis()}, Role::kDiagnostic},
      {"gap_slope", "how fast the effective gap falls at first", {}, Role::kDiagnostic}};
}

// What is still to fall is the first slope times a time, which was set on diagonalized lattices. A loop along an edge,
// or two strings round a short period, can lie a quarter below the gap that is seen, unless the coupling is strong.
void check_gap(const Shape& shape, Point& point) {
  constexpr double kStrong = 3;
  const Setting setting(point.couplings);
  bool has_faint_states = false;
  for (int mu = 0; mu < shape.dimensions; ++mu)
    has_faint_states = has_faint_states || !shape.periodic[mu] || shape.extents[mu] < 4;
  if (has_faint_states && shape.plaquettes() > 1 && setting.g2 < kStrong) point.findings.push_back({kFaintStates});
  const double bias = point["gap_slope"].mean * (setting.top == 1 ? 0.5 : 1);
  const double sigma = point["gap"].sigma;
  if (bias > sigma) point.findings.push_back({kGapNotConverged, {{"bias", bias}, {"sigma", sigma}}});
}

}  // namespace dualym::hamiltonian
