#include "dualym/euclidean/files/format_2.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym::euclidean {

void migrate_to_format_3(RunRecord& run) {
  const TorusAlgorithm* algorithm = find_torus_algorithm(run.algorithm);
  for (Family& family : run.design.families) {
    for (Observable& observable : family.schema.observables) {
      if (family.name == "rung" && observable.name != "spin") observable.per = "norm";
    }
  }
  std::map<Couplings, Recipe> recipes;
  for (ChainRecord& chain : run.chains) {
    const auto done = static_cast<double>(std::max<std::int64_t>(chain.sweeps_done, 1));
    chain.thermalization_seconds = chain.cpu_seconds * (1 - static_cast<double>(chain.bins.sweeps()) / done);
    if (chain.id.ensemble == kVacuum) continue;
    chain.meaning.clear();
    if (algorithm == nullptr || algorithm->former_recipe == nullptr) continue;
    if (!recipes.contains(chain.id.couplings))
      recipes[chain.id.couplings] =
          algorithm->former_recipe(parameters_of(run.model).model, beta_of(chain.id.couplings));
    const Recipe& recipe = recipes[chain.id.couplings];
    const auto ensemble = std::ranges::find(recipe.ensembles, chain.id.ensemble, &Ensemble::name);
    if (ensemble == recipe.ensembles.end() || recipe.formulas != run.formulas.at(chain.id.couplings)) continue;
    chain.meaning = ensemble->meaning;
    chain.definition = ensemble->definition;
  }
}

}  // namespace dualym::euclidean
