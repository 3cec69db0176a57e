#include "dualym/engine/chain/run.hpp"

#include <algorithm>
#include <string_view>
#include <tuple>

#include "dualym/engine/chain/revisions.hpp"

namespace dualym {
namespace {

void top_up_replicas(RunRecord& run, int replicas) {
  for (std::size_t k = 0, before = run.chains.size(); k < before; ++k) {
    const bool last_replica = k + 1 == before || run.chains[k + 1].id.replica == 0;
    if (last_replica) run.add_replicas(run.chains[k], run.chains[k].id.replica + 1, replicas);
  }
  run.replicas = std::max(run.replicas, replicas);
}

void add_point(RunRecord& run, const Algorithm& algorithm, const Couplings& point) {
  const Recipe recipe = algorithm.recipe(run.model, point);
  run.formulas[point] = recipe.formulas;
  for (const Ensemble& ensemble : recipe.ensembles) {
    if (!run.design.has_family(ensemble.family))
      run.design.families.push_back(algorithm.design(run.model).family(ensemble.family));
    const ChainRecord pattern{.id = {.seed = run.seed, .couplings = point, .ensemble = ensemble.name},
                              .family = ensemble.family,
                              .signed_weights = ensemble.signed_weights,
                              .meaning = ensemble.meaning,
                              .definition = ensemble.definition};
    run.add_replicas(pattern, 0, run.replicas);
  }
}

void drop_empty_families(RunRecord& run) {
  std::erase_if(run.design.families, [&](const Family& family) {
    return std::ranges::count(run.chains, family.name, &ChainRecord::family) == 0;
  });
}

}  // namespace

std::vector<Couplings> RunRecord::points() const {
  std::vector<Couplings> all;
  all.reserve(formulas.size());
  for (const auto& [point, text] : formulas) all.push_back(point);
  return all;
}

Couplings RunRecord::own_point(const Couplings& point) const {
  const auto found = std::ranges::find_if(formulas, [&](const auto& entry) { return same_point(entry.first, point); });
  return found == formulas.end() ? point : found->first;
}

void RunRecord::sort_chains() {
  using Order = std::tuple<const Family*, const Couplings&, std::string_view, std::uint64_t, int>;
  std::ranges::sort(chains, {}, [&](const ChainRecord& chain) {
    return Order{&design.family(chain.family), chain.id.couplings, chain.id.ensemble, chain.id.seed, chain.id.replica};
  });
}

std::span<const ChainRecord> RunRecord::chains_of(const std::string& family) const {
  const auto first = std::ranges::find(chains, family, &ChainRecord::family);
  return {first, std::find_if(first, chains.end(), [&](const ChainRecord& chain) { return chain.family != family; })};
}

void RunRecord::add_replicas(const ChainRecord& sibling, int first, int end) {
  const Family& family = design.family(sibling.family);
  ChainRecord chain{.id = sibling.id,
                    .family = sibling.family,
                    .signed_weights = sibling.signed_weights,
                    .meaning = sibling.meaning,
                    .definition = sibling.definition,
                    .method = method,
                    .thermalization = thermalization,
                    .revision = family.revision,
                    .discard = sibling.discard,
                    .moves = MoveCounts(family.moves.size())};
  for (chain.id.replica = first; chain.id.replica < end; ++chain.id.replica) {
    chains.push_back(chain);
    complete = false;
  }
}

void RunRecord::grow(const Algorithm& sampling, std::span<const Couplings> wanted, int replica_count) {
  top_up_replicas(*this, replica_count);
  for (const Couplings& point : wanted) {
    if (!formulas.contains(own_point(point))) add_point(*this, sampling, point);
  }
  drop_empty_families(*this);
  drop_unfounded_results(*this);
  sort_chains();
}

}  // namespace dualym
