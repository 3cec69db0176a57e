#include "dualym/samplers/observables.hpp"

#include <spdlog/fmt/fmt.h>

namespace dualym {

Schema shared_observables(const Model& model) {
  Axis spins{"j", {}};
  for (int two_j = 0; two_j < distribution_size(model.cutoff); ++two_j)
    spins.labels.push_back(fmt::format("{}", two_j / 2.0));
  return {{{"spin", "the mean spin of a plaquette"},
           {"plaquette", "the effective plaquette, which is the mean of tr U / 2 without a cut-off"},
           {"spin_distribution", "the share of plaquettes at each spin", {spins}}}};
}

Axis plane_axis() {
  Axis axis{"plane", {}};
  for (const auto& [mu, nu] : kPlanes) axis.labels.push_back(fmt::format("{}{}", mu, nu));
  return axis;
}

void check_cutoff(const Evidence& evidence, Warnings& warnings) {
  constexpr double kTopSpinShare = 0.1;
  if (!evidence.model.cutoff || evidence.ensemble != kVacuum) return;
  const double share =
      evidence["spin_distribution"].back().mean * *evidence.model.cutoff / 2 / evidence["spin"][0].mean;
  if (!(share > kTopSpinShare)) return;
  warnings.push_back(fmt::format(
      "cutoff: the top spin carries {:.0f}% of <j>, so the cut-off matters; raise --cutoff to reach the uncut theory",
      100 * share));
}

}  // namespace dualym
