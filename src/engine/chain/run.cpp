#include "dualym/engine/chain/run.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <tuple>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

std::vector<double> RunRecord::betas() const {
  std::vector<double> values;
  values.reserve(formulas.size());
  for (const auto& [beta, text] : formulas) values.push_back(beta);
  return values;
}

double RunRecord::own_beta(double beta) const {
  const auto found = std::ranges::find_if(formulas, [&](const auto& entry) { return same_beta(entry.first, beta); });
  return found == formulas.end() ? beta : found->first;
}

void RunRecord::sort_chains() {
  std::ranges::sort(chains, {}, [&](const ChainRecord& chain) {
    return std::tuple<const Family*, double, std::string_view, std::uint64_t, int>{
        &design.family(chain.family), chain.id.beta, chain.id.ensemble, chain.id.seed, chain.id.replica};
  });
}

std::span<const ChainRecord> RunRecord::chains_of(const std::string& family) const {
  const auto first = std::ranges::find(chains, family, &ChainRecord::family);
  return {first, std::find_if(first, chains.end(), [&](const ChainRecord& chain) { return chain.family != family; })};
}

void RunRecord::add_replicas(const ChainRecord& sibling, int first, int end) {
  const Family& family = design.family(sibling.family);
  ChainRecord chain{sibling.id, sibling.family, sibling.signed_weights, method, family.revision};
  chain.moves = MoveCounts(family.moves.size());
  chain.meaning = sibling.meaning;
  chain.definition = sibling.definition;
  chain.discard = sibling.discard;
  for (chain.id.replica = first; chain.id.replica < end; ++chain.id.replica) chains.push_back(chain);
  complete = complete && first >= end;
}

void RunRecord::grow(const Algorithm& algorithm, std::span<const double> wanted, int replica_count) {
  for (std::size_t k = 0, before = chains.size(); k < before; ++k) {
    const bool last_replica = k + 1 == before || chains[k + 1].id.replica == 0;
    if (last_replica) add_replicas(chains[k], chains[k].id.replica + 1, replica_count);
  }
  replicas = std::max(replicas, replica_count);
  for (const double beta : wanted) {
    if (formulas.contains(own_beta(beta))) continue;
    const Recipe recipe = algorithm.recipe(model, beta);
    formulas[beta] = recipe.formulas;
    for (const Ensemble& ensemble : recipe.ensembles) {
      if (std::ranges::count(design.families, ensemble.family, &Family::name) == 0)
        design.families.push_back(algorithm.design(model).family(ensemble.family));
      const ChainId id{seed, beta, 0, ensemble.name};
      ChainRecord chain{id, ensemble.family, ensemble.signed_weights, method};
      chain.meaning = ensemble.meaning;
      chain.definition = ensemble.definition;
      add_replicas(chain, 0, replicas);
    }
  }
  std::erase_if(design.families, [&](const Family& family) {
    return std::ranges::count(chains, family.name, &ChainRecord::family) == 0;
  });
  drop_unfounded();
  sort_chains();
}

void RunRecord::drop_unfounded() {
  for (auto& [beta, text] : formulas) {
    const FormulaProgram program(text);
    const std::vector<std::size_t> unfounded = program.lines_using([&](const FormulaProgram::Input& input) {
      return input.ensemble == kVacuum && design.family(kVacuum).schema.find(input.observable) == nullptr;
    });
    std::istringstream lines(std::exchange(text, ""));
    std::string line;
    for (std::size_t number = 0; std::getline(lines, line); ++number) {
      if (std::ranges::binary_search(unfounded, number)) {
        std::erase_if(design.derived, [&](const Observable& result) { return line.starts_with(result.name + " = "); });
      } else {
        text += line + "\n";
      }
    }
  }
}

void RunRecord::reshape(const std::string& family, const Schema& schema, const std::vector<std::string>& moves) {
  Family& own = *std::ranges::find(design.families, family, &Family::name);
  const std::vector<int> columns = own.schema.columns_of(schema);
  for (ChainRecord& chain : chains) {
    if (chain.family != family) continue;
    if (own.schema != schema) chain.bins = chain.bins.only(columns);
    MoveCounts counts(moves.size());
    counts.refused = chain.moves.refused;
    for (std::size_t old = 0; old < own.moves.size(); ++old) {
      const auto move = static_cast<int>(std::ranges::find(moves, own.moves[old]) - moves.begin());
      if (move < std::ssize(moves)) counts.add(move, chain.moves.proposed[old], chain.moves.accepted[old]);
    }
    chain.moves = counts;
  }
  own.schema = schema;
  own.moves = moves;
}

std::vector<std::string> RunRecord::adopt(const Design& today) {
  if (std::ranges::any_of(chains, [](const ChainRecord& chain) { return chain.meaning.empty(); })) {
    throw InputError("it does not define its ensembles, and its formulas are not those of today's");
  }
  std::vector<std::string> notes;
  for (Family& family : design.families) {
    const auto current = std::ranges::find(today.families, family.name, &Family::name);
    std::set<int> revisions{family.revision};
    for (const ChainRecord& chain : chains_of(family.name)) revisions.insert(chain.revision);
    const auto measured = [&](const Observable& stored) {
      const Observable* own = current->schema.find(stored.name);
      return own != nullptr && own->axes == stored.axes;
    };
    if (current == today.families.end() || *revisions.rbegin() > current->revision ||
        current->site_bytes != family.site_bytes || !std::ranges::all_of(family.schema.observables, measured)) {
      throw InputError("it was run by a newer revision of its sampler; upgrade dualym");
    }
    if (*revisions.begin() < current->revision) {
      notes.push_back(fmt::format(
          "the checkpoint is from revision {} of its sampler, and this is revision {}; the results stay valid, but its "
          "bins will differ from an unbroken run's",
          *revisions.begin(), current->revision));
    }
    for (const Observable& observable : current->schema.observables) {
      if (family.schema.find(observable.name) != nullptr || observable.role == Role::kIngredient) continue;
      notes.push_back(fmt::format("the run began without {}, and goes on without it", observable.name));
    }
    reshape(family.name, Schema(family.schema), current->moves);
    family.revision = current->revision;
    family.state = current->state;
  }
  return notes;
}

}  // namespace dualym
