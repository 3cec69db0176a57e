#include "dualym/euclidean/samplers/worm/electric_flux.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

/// Its lines go round the plane's shorter direction, so that a step has few plaquettes.
WormPlan winding_worm(const Torus& torus, int plane) {
  constexpr int kEffort = 32;
  auto [along, winds] = kPlanes[plane];
  if (torus.extents[winds] < torus.extents[along]) std::swap(along, winds);
  const Place across = directions_across(along);
  return {.along = along,
          .effort = kEffort,
          .cube_moves = torus.extents[along],
          .winds = static_cast<int>(std::ranges::find(across, winds) - across.begin())};
}

}  // namespace

Family winding_family(const Model& model) {
  Family family = WormSampler::family(model);
  family.name = WormSampler::kWinding;
  family.schema.observables.back() = {.name = "wound",
                                      .meaning = "the weight of the odd class over u^area, times closed",
                                      .role = Role::kIngredient,
                                      .per = "closed"};
  return family;
}

Observable electric_flux() {
  return {"electric_flux",
          "-ln of the weight of an odd wrapped sheet in this plane alone, over that of none",
          {plane_axis()},
          Role::kTabled};
}

void add_electric_flux(const Model& model, double beta, Recipe& recipe) {
  const Coord& extents = model.torus.extents;
  std::map<std::pair<int, int>, std::string> by_shape;
  std::vector<Formula> fluxes;
  for (int plane = 0; plane < 6; ++plane) {
    const std::pair<int, int> shape = std::minmax(extents[kPlanes[plane][0]], extents[kPlanes[plane][1]]);
    const auto [entry, is_new] =
        by_shape.try_emplace(shape, fmt::format("{}-{}", WormSampler::kWinding, plane_axis().labels[plane]));
    if (is_new) {
      const WormPlan plan = winding_worm(model.torus, plane);
      recipe.ensembles.push_back({entry->second, WormSampler::kWinding, true, "a pair that goes round the torus",
                                  definition_of({{plan.along, plan}})});
    }
    const double flat = shape.first * shape.second * rounded_log(sheet_weight(model, beta));
    fluxes.push_back(Formula(-flat) - Formula::log_mean(entry->second, "wound"));
  }
  FormulaSheet sheet;
  sheet.define(electric_flux().name, Formula::list(fluxes));
  recipe.formulas += sheet.text();
}

}  // namespace dualym::euclidean
