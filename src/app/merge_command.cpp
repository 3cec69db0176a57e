#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/chain/recipes.hpp"
#include "dualym/engine/chain/revisions.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/own_inputs.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

/// Gives both runs the observables that they share, and the moves of either.
void align_families(RunRecord& pool, RunRecord& run) {
  for (auto [from, to] : {std::pair{&pool, &run}, {&run, &pool}}) {  // one point may have a worm, and another a ladder
    for (const Family& family : from->design.families) {
      if (!to->design.has_family(family.name)) to->design.families.push_back(family);
    }
  }
  for (const Family& own : std::vector(pool.design.families)) {
    const Family other = run.design.family(own.name);
    Schema shared = own.schema;
    std::erase_if(shared.observables, [&](const Observable& one) {
      const Observable* counterpart = other.schema.find(one.name);
      return counterpart == nullptr || counterpart->axes != one.axes;
    });
    if (shared.observables.size() < std::max(own.schema.observables.size(), other.schema.observables.size())) {
      spdlog::warn("the parts differ in their observables, so the pool keeps only {}",
                   joined(shared.observables, ", ", &Observable::name));
    }
    std::vector<std::string> moves = own.moves;
    for (const std::string& move : other.moves) {
      if (std::ranges::count(moves, move) == 0) moves.push_back(move);
    }
    reshape_family(pool, own.name, shared, moves);
    reshape_family(run, own.name, shared, moves);
  }
  drop_unfounded_results(pool);
  drop_unfounded_results(run);
}

/// Brings both runs to one recipe, at the points where they differ and their algorithm knows how.
void align_recipes(RunRecord& pool, RunRecord& run) {
  const Algorithm* algorithm = algorithm_of(pool);
  for (const Couplings& point : run.points()) {
    const Couplings own = pool.own_point(point);
    if (algorithm == nullptr || !pool.formulas.contains(own)) continue;
    const Recipe first = recipe_of(pool, own);
    const Recipe second = recipe_of(run, point);
    const std::optional<Recipe> pooled = first == second ? std::nullopt : algorithm->pooled_recipe(first, second);
    if (!pooled) continue;
    std::vector<std::string> dropped = join_pool(pool, *algorithm, own, *pooled);
    std::ranges::copy(join_pool(run, *algorithm, point, *pooled), std::back_inserter(dropped));
    spdlog::warn("at {} the parts differ in their ensembles, and /chains/definition has those of the pool{}",
                 point_name(pool.theory->couplings, own),
                 dropped.empty() ? "" : fmt::format("; it leaves out other chains of {}", fmt::join(dropped, ", ")));
  }
}

void add_formulas(RunRecord& pool, const RunRecord& run) {
  for (const auto& [point, formulas] : run.formulas) {
    if (pool.formulas.emplace(pool.own_point(point), formulas).first->second == formulas) continue;
    throw InputError(fmt::format("at {} its results are made from other ensembles than an earlier file's",
                                 point_name(pool.theory->couplings, point)));
  }
}

/// `sources` has the file of each chain so far.
void add_chains(RunRecord& pool, std::vector<ChainRecord> chains, const std::string& file,
                std::map<ChainId, std::string>& sources) {
  std::map<std::pair<Couplings, std::string>, std::string> definitions;
  for (const ChainRecord& chain : pool.chains) definitions[{chain.id.couplings, chain.id.ensemble}] = chain.definition;
  for (ChainRecord& chain : chains) {
    ChainId& id = chain.id;
    id.couplings = pool.own_point(id.couplings);
    const std::string point = point_name(pool.theory->couplings, id.couplings);
    if (definitions.try_emplace({id.couplings, id.ensemble}, chain.definition).first->second != chain.definition)
      throw InputError(fmt::format("at {} its ensemble {} is not an earlier file's", point, id.ensemble));
    if (const auto [first, added] = sources.emplace(id, file); !added) {
      throw InputError(fmt::format("it holds the same chain as {} (seed {}, {}, replica {}), which would count twice",
                                   in_quotes(first->second), id.seed, point, id.replica));
    }
    pool.chains.push_back(std::move(chain));
  }
  if (pool.chains.size() > kMaxChains) throw InputError(fmt::format("the limit is {} chains in a file", kMaxChains));
}

void add_run(RunRecord& pool, RunRecord run, const std::string& file, std::map<ChainId, std::string>& sources) {
  // Two algorithms differ in their signs, and so in their weights.
  if (const auto difference = first_difference(pool, run, RunOption::kPool)) {
    throw InputError(fmt::format("its {} is {}, but the first file's is {}", difference->name, difference->second,
                                 difference->first));
  }
  pool.theory->prepare_to_pool(pool, run);
  align_families(pool, run);
  align_recipes(pool, run);
  add_formulas(pool, run);
  add_chains(pool, std::move(run.chains), file, sources);
  drop_unfounded_results(pool);

  if (!run.complete) spdlog::warn("{} is incomplete, so the pool is marked incomplete", in_quotes(file));
  pool.complete = pool.complete && run.complete;
  pool.unverified = pool.unverified || run.unverified;
  pool.sweeps = std::min(pool.sweeps, run.sweeps);
  pool.thermalization = std::min(pool.thermalization, run.thermalization);
}

void log_mixed_methods(const RunRecord& pool) {
  std::map<std::string, std::set<std::string>> values;
  for (const ChainRecord& chain : pool.chains) {
    values["thermalization"].insert(std::to_string(chain.thermalization));
    for (const auto& [name, value] : chain.method) values[name].insert(value);
  }
  for (const auto& [name, found] : values) {
    if (found.size() > 1)
      spdlog::warn("the parts differ in {0} ({1}); /chains/{0} has each chain's", name, fmt::join(found, ", "));
  }
}

RunRecord empty_pool_like(const RunRecord& run) {
  return {.theory = run.theory,
          .model = model_up_to(settings_of(run), RunOption::kMethod),
          .algorithm = run.algorithm,
          .method = run.method,
          .thermalization = run.thermalization,
          .sweeps = run.sweeps,
          .complete = true,
          .merged = true,
          .design = run.design};
}

RunRecord pool_runs(const Theories& theories, const std::vector<std::string>& files) {
  std::optional<RunRecord> pool;
  std::map<ChainId, std::string> sources;
  for (const std::string& file : files) {
    RunRecord run = read_result(theories, file).run;
    if (run.design.is_exact()) throw InputError(in_quotes(file) + " holds exact values, which are not pooled");
    if (!pool) pool = empty_pool_like(run);
    with_context("cannot merge " + in_quotes(file), [&] { add_run(*pool, std::move(run), file, sources); });
  }
  pool->sort_chains();

  std::map<Couplings, int> replicas;
  for (const ChainRecord& chain : pool->chains_of(kVacuum))
    pool->replicas = std::max(pool->replicas, ++replicas[chain.id.couplings]);
  pool->execution["sources"] = fmt::format("{}", fmt::join(files, ", "));
  log_mixed_methods(*pool);
  return *pool;
}

}  // namespace

int merge_command(const Theories& theories, const Arguments& arguments) {
  const auto line = parse_command_line(
      arguments,
      "Usage: dualym merge --output OUT FILE...\n\n"
      "Pools independent runs of one model and algorithm, of any lengths and couplings.\n"
      "OUT holds all their bins but no checkpoint, so it cannot be resumed.\n",
      {{"output", "FILE", "the pooled result (required)"}, {"overwrite", "", "replace an existing OUT"}});
  if (!line) return 0;
  const std::string& output = line->required("output");
  if (line->files.empty()) throw InputError("merge needs at least one file");
  RunRecord pool = pool_runs(theories, line->files);
  pool.execution["output"] = printable(output);
  const Report report(output, std::move(pool));
  check_not_an_input(output, line->files);
  const OutputLock lock(output);
  check_new_output(lock.target(), output, line->flags.contains("overwrite"));
  try {
    ResultWriter(lock.target(), report.run, report.points).commit();
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", in_quotes(output), error.what()));
  }
  print_result(format_table(report));
  log_warnings(report);
  return 0;
}

}  // namespace dualym
