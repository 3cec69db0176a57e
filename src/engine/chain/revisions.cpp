#include "dualym/engine/chain/revisions.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <map>
#include <set>
#include <sstream>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

std::set<int> revisions_in(const RunRecord& run, const Family& family) {
  std::set<int> revisions{family.revision};
  for (const ChainRecord& chain : run.chains_of(family.name)) revisions.insert(chain.revision);
  return revisions;
}

bool can_go_on(const RunRecord& run, const Family& stored, const Family& current) {
  const auto still_measured = [&](const Observable& observable) {
    const Observable* own = current.schema.find(observable.name);
    return own != nullptr && own->axes == observable.axes;
  };
  return *revisions_in(run, stored).rbegin() <= current.revision && stored.site_bytes == current.site_bytes &&
         std::ranges::all_of(stored.schema.observables, still_measured);
}

void note_differences(const RunRecord& run, const Family& stored, const Family& current,
                      std::vector<std::string>& notes) {
  if (const int oldest = *revisions_in(run, stored).begin(); oldest < current.revision) {
    notes.push_back(fmt::format(
        "the checkpoint is from revision {} of its sampler, and this is revision {}; the results stay valid, but its "
        "bins will differ from an unbroken run's",
        oldest, current.revision));
  }
  for (const Observable& observable : current.schema.observables) {
    if (stored.schema.find(observable.name) != nullptr || observable.role == Role::kIngredient) continue;
    notes.push_back(fmt::format("the run began without {}, and goes on without it", observable.name));
  }
}

MoveCounts renamed(const MoveCounts& counts, const std::vector<std::string>& from, const std::vector<std::string>& to) {
  MoveCounts result(to.size());
  result.refused = counts.refused;
  for (std::size_t old = 0; old < from.size(); ++old) {
    const auto move = static_cast<int>(std::ranges::find(to, from[old]) - to.begin());
    if (move < std::ssize(to)) result.add(move, counts.proposed[old], counts.accepted[old]);
  }
  return result;
}

std::string without_lines(const std::string& text, const std::vector<std::size_t>& numbers) {
  std::string kept;
  std::istringstream lines(text);
  std::string line;
  for (std::size_t number = 0; std::getline(lines, line); ++number) {
    if (!std::ranges::binary_search(numbers, number)) kept += line + "\n";
  }
  return kept;
}

std::set<std::string> names_in(const FormulaProgram& program) {
  std::set<std::string> names;
  for (std::size_t line = 0; line < program.lines(); ++line) names.insert(program.name(line));
  return names;
}

}  // namespace

std::vector<std::string> adopt_samplers(RunRecord& run, const Design& today) {
  if (std::ranges::any_of(run.chains, [](const ChainRecord& chain) { return chain.meaning.empty(); }))
    throw InputError("it does not define its ensembles, and its formulas are not those of today's");

  std::vector<std::string> notes;
  for (Family& family : run.design.families) {
    if (!today.has_family(family.name) || !can_go_on(run, family, today.family(family.name)))
      throw InputError("it was run by a newer revision of its sampler; upgrade dualym");
    const Family& current = today.family(family.name);
    note_differences(run, family, current, notes);
    reshape_family(run, family.name, Schema(family.schema), current.moves);
    family.revision = current.revision;
    family.state = current.state;
  }
  return notes;
}

void reshape_family(RunRecord& run, const std::string& family, const Schema& schema,
                    const std::vector<std::string>& moves) {
  Family& own = *std::ranges::find(run.design.families, family, &Family::name);
  const std::vector<int> columns = own.schema.columns_of(schema);
  for (ChainRecord& chain : run.chains) {
    if (chain.family != family) continue;
    if (own.schema != schema) chain.bins = chain.bins.only(columns);
    chain.moves = renamed(chain.moves, own.moves, moves);
  }
  own.schema = schema;
  own.moves = moves;
}

void drop_unfounded_results(RunRecord& run) {
  std::map<std::string, const Schema*> schemas;  // by ensemble
  for (const ChainRecord& chain : run.chains) schemas[chain.id.ensemble] = &run.design.family(chain.family).schema;
  schemas[kVacuum] = &run.design.family(kVacuum).schema;
  const auto is_missing = [&](const FormulaProgram::Input& input) {
    return schemas.contains(input.ensemble) && schemas.at(input.ensemble)->find(input.observable) == nullptr;
  };
  for (auto& [point, text] : run.formulas) {
    text = without_lines(text, FormulaProgram(text).lines_using(is_missing));
    const std::set<std::string> defined = names_in(FormulaProgram(text));
    std::erase_if(run.design.derived, [&](const Observable& result) { return !defined.contains(result.name); });
  }
}

}  // namespace dualym
