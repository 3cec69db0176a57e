#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/proposals.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kWrappedOutOfReach{"homology",
                                     "sheets that wrap the plane {plane} may be in {weight:.1g} of the foams, and "
                                     "plane moves cannot reach them, so the twist and every other value may be wrong"};

/// Taken down by this, the series is below the measured tension up to the Wilson beta of 2.
constexpr double kTensionSafety = 0.95;

// Sheets need a worm if their weight may be over the first, and plane moves would take over the second, in sweeps, to
// remove one.
constexpr double kLeastWeight = 1e-5;
constexpr double kLongestLife = 100;

}  // namespace

// Seen along its short direction, of extent a, a sheet is a closed path in the other three. Each step of it has the
// weight v = exp(-a sigma), as in the high-temperature series of an Ising model. Paths that never turn back bound that
// series, and their sum falls as exp(-m b) over the long extent b, with 2 cosh m = 1 / v + 5 v - 4.
WrappedSheets::WrappedSheets(const Model& model, double beta, int plane) {
  const Coord& extents = model.torus.extents;
  const auto [mu, nu] = kPlanes[plane];
  along = extents[mu] < extents[nu] ? mu : nu;
  const double u = sheet_weight(model, beta);
  const double tension = kTensionSafety * tension_series(u);
  const double v = std::clamp(rounded_exp(std::clamp(-tension * extents[along], -200.0, 0.0)), 1e-80, 0.2);
  const double cosh = std::max(1.0, (1 / v + 5 * v - 4) / 2);
  const double places = extents[transverse(plane)[0]] * extents[transverse(plane)[1]];
  const double flat = rounded_pow(u, extents[mu] * extents[nu]);
  weight = std::min(0.5, places * rounded_pow(cosh + std::sqrt(cosh * cosh - 1), -extents[mu + nu - along]));
  rate = flat * (flat > kLightestPlane ? places : 1.0 / 6);
}

bool WrappedSheets::need_a_worm() const { return weight > kLeastWeight && weight > kLongestLife * rate; }

double weight_out_of_reach(const Model& model, double beta) {
  double heaviest = 0;
  for (int plane = 0; plane < 6; ++plane) {
    if (const WrappedSheets sheets(model, beta, plane); sheets.need_a_worm())
      heaviest = std::max(heaviest, sheets.weight);
  }
  return heaviest;
}

void check_wrapped_sheets(const Evidence& evidence, Findings& findings) {
  if (evidence.sample.schema->find("twist_by_plane") == nullptr) return;
  const double sweeps = total(whole_replicas(sign_series(evidence.sample.replicas))).sweeps;
  for (int plane = 0; plane < 6; ++plane) {
    const WrappedSheets sheets(evidence.model, evidence.beta, plane);
    const Estimate& twist = evidence["twist_by_plane"][plane];
    if (!sheets.need_a_worm() || sweeps * sheets.rate >= kFewClassChanges || std::isnan(twist.mean)) continue;
    if (!sheets.are_common() && 2 * sheets.weight < twist.sigma) continue;
    return findings.push_back({.kind = kWrappedOutOfReach,
                               .fields = {{"plane", plane_axis().labels[plane]}, {"weight", sheets.weight}},
                               .instead = {{"algorithm", "dual-summed"}}});
  }
}

}  // namespace dualym::euclidean
