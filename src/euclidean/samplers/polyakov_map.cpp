#include "dualym/euclidean/samplers/polyakov_map.hpp"

#include <utility>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/euclidean/lattice/displacements.hpp"

namespace dualym::euclidean {

std::vector<Observable> map_results(const Model& model) {
  std::vector<Axis> axes;
  axes.reserve(3);
  for (int mu = 0; mu < 3; ++mu)
    axes.push_back(Axis::counting("x" + std::to_string(mu), 0, model.torus.extents[mu] / 2));
  return {
      {.name = "polyakov_map", .meaning = "G(x), the mean product of two Polyakov loops", .axes = axes, .hollow = true},
      {.name = "potential_map", .meaning = "V(x) = -ln G(x) / L3", .axes = axes, .hollow = true},
      {.name = "polyakov_sum", .meaning = "the sum of G over all displacements but zero", .role = Role::kTabled}};
}

Observable map_orbits(const Model& model, std::string name, std::string meaning) {
  return {std::move(name),
          std::move(meaning),
          {Axis::counting("orbit", 1, Displacements(model.torus, 3).count() - 1)},
          Role::kIngredient};
}

void define_map(const Model& model, const Formula& correlator, const Formula& logarithm, const Formula& linear,
                FormulaSheet& sheet) {
  const Displacements displacements(model.torus, 3);
  const auto spread = [&](const Formula& by_orbit) {
    return Formula::list({kUndefined, by_orbit}).take(displacements.orbits());
  };
  sheet.define("polyakov_map", spread(correlator));
  sheet.define("potential_map", spread(logarithm / -model.torus.extents[3]));
  std::vector<Formula> sizes;
  for (int orbit = 1; orbit < displacements.count(); ++orbit) sizes.emplace_back(displacements.size(orbit));
  sheet.define("polyakov_sum", sum(linear * Formula::list(sizes)));
}

}  // namespace dualym::euclidean
