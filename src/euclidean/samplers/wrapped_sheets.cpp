#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym {

// Seen along its short direction, of extent a, a sheet is a closed path in the other three. Each step of it has the
// weight v = exp(-a sigma), as in the high-temperature series of an Ising model. Paths that never turn back bound that
// series, and their sum falls as exp(-m b) over the long extent b, with 2 cosh m = 1 / v + 5 v - 4.
WrappedSheets::WrappedSheets(const Model& model, double beta, int plane) {
  const Coord& extents = model.torus.extents;
  const auto [mu, nu] = kPlanes[plane];
  along = extents[mu] < extents[nu] ? mu : nu;
  const double u = std::max(CharacterExpansion(model.action, beta, 1).a[1] / 2, 1e-300);
  const double tension = rules::TENSION_SAFETY * tension_series(u);
  const double v = std::clamp(rounded_exp(std::clamp(-tension * extents[along], -200.0, 0.0)), 1e-80, 0.2);
  const double cosh = std::max(1.0, (1 / v + 5 * v - 4) / 2);
  const double places = extents[transverse(plane)[0]] * extents[transverse(plane)[1]];
  const double flat = rounded_pow(u, extents[mu] * extents[nu]);
  weight = std::min(0.5, places * rounded_pow(cosh + std::sqrt(cosh * cosh - 1), -extents[mu + nu - along]));
  rate = flat * (flat > rules::LIGHTEST_PLANE ? places : 1.0 / 6);
}

bool WrappedSheets::need_a_worm() const {
  return weight > rules::LEAST_WRAPPED && weight > rules::LONGEST_WRAPPED_LIFE * rate;
}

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
    if (!sheets.need_a_worm() || sweeps * sheets.rate >= rules::FEW_CLASS_CHANGES || std::isnan(twist.mean)) continue;
    if (sheets.weight < rules::HEAVY_WRAPPED && 2 * sheets.weight < twist.sigma) continue;
    return findings.push_back(
        {fmt::format(rules::WRAPPED, plane_axis().labels[plane], sheets.weight), 0, {{"algorithm", "dual-summed"}}});
  }
}

}  // namespace dualym
