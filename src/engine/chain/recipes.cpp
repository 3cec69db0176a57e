#include "dualym/engine/chain/recipes.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "dualym/engine/chain/revisions.hpp"

namespace dualym {
namespace {

const Ensemble& ensemble_of(const ChainRecord& chain, const Recipe& recipe) {
  const auto found = std::ranges::find(recipe.ensembles, chain.id.ensemble, &Ensemble::name);
  if (found == recipe.ensembles.end()) throw std::logic_error("a new recipe lacks the ensemble " + chain.id.ensemble);
  return *found;
}

/// The time that it has taken stays on its account, as a part of its thermalization.
ChainRecord restarted(const ChainRecord& chain, const Ensemble& ensemble) {
  return {.id = chain.id,
          .family = chain.family,
          .signed_weights = ensemble.signed_weights,
          .meaning = ensemble.meaning,
          .definition = ensemble.definition,
          .method = chain.method,
          .thermalization = chain.thermalization,
          .revision = chain.revision,
          .moves = MoveCounts(chain.moves.proposed.size()),
          .cpu_seconds = chain.cpu_seconds,
          .thermalization_seconds = chain.cpu_seconds};
}

}  // namespace

Recipe recipe_of(const RunRecord& run, const Couplings& point) {
  Recipe recipe{.ensembles = {}, .formulas = run.formulas.at(point)};
  std::set<std::string> seen;
  for (const ChainRecord& chain : run.chains) {
    if (chain.id.couplings == point && seen.insert(chain.id.ensemble).second)
      recipe.ensembles.push_back(
          {chain.id.ensemble, chain.family, chain.signed_weights, chain.meaning, chain.definition});
  }
  return recipe;
}

double seconds_to_restart(const RunRecord& run, const Couplings& point, const BetterRecipe& better) {
  constexpr double kFewSweeps = 100;
  double seconds = 0;
  for (const ChainRecord& chain : run.chains) {
    const auto measured = static_cast<double>(chain.sweeps_done - chain.thermalization);
    if (chain.id.couplings != point || measured <= 0 ||
        chain.definition == ensemble_of(chain, better.recipe).definition)
      continue;
    const double for_a_sweep = (chain.cpu_seconds - chain.thermalization_seconds) / measured;
    seconds += better.cost * for_a_sweep * (static_cast<double>(chain.thermalization) + kFewSweeps);
  }
  return seconds;
}

std::vector<ChainId> restart_with(RunRecord& run, const Couplings& point, const Recipe& recipe) {
  std::vector<ChainId> changed;
  for (ChainRecord& chain : run.chains) {
    if (chain.id.couplings != point || chain.definition == ensemble_of(chain, recipe).definition) continue;
    chain = restarted(chain, ensemble_of(chain, recipe));
    changed.push_back(chain.id);
  }
  run.formulas.at(point) = recipe.formulas;
  drop_unfounded_results(run);
  return changed;
}

std::vector<std::string> join_pool(RunRecord& run, const Algorithm& algorithm, const Couplings& point,
                                   const Recipe& pooled) {
  std::set<std::string> dropped;
  for (ChainRecord& chain : run.chains) {
    if (chain.id.couplings != point) continue;
    const Ensemble& ensemble = ensemble_of(chain, pooled);
    if (!algorithm.counts_for(ensemble, chain.definition)) dropped.insert(ensemble.name);
    chain.definition = ensemble.definition;
    chain.meaning = ensemble.meaning;
  }
  std::erase_if(run.chains, [&](const ChainRecord& chain) {
    return chain.id.couplings == point && dropped.contains(chain.id.ensemble);
  });
  run.formulas.at(point) = pooled.formulas;
  return {dropped.begin(), dropped.end()};
}

}  // namespace dualym
