#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <set>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/result_file.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

/// Gives both runs the observables that they share, and the moves of either.
void align_families(RunRecord& pool, RunRecord& run) {
  for (auto [from, to] : {std::pair{&pool, &run}, {&run, &pool}}) {  // one beta may have a worm, and another a ladder
    for (const Family& family : from->design.families) {
      if (std::ranges::count(to->design.families, family.name, &Family::name) == 0)
        to->design.families.push_back(family);
    }
  }
  for (const Family& own : std::vector(pool.design.families)) {
    const Family other = run.design.family(own.name);
    Schema shared = own.schema;
    std::erase_if(shared.observables, [&](const Observable& one) { return other.schema.find(one.name) == nullptr; });
    if (shared.observables.size() < std::max(own.schema.observables.size(), other.schema.observables.size())) {
      spdlog::warn("the parts differ in their observables, so the pool keeps only {}",
                   joined(shared.observables, ", ", &Observable::name));
    }
    std::vector<std::string> moves = own.moves;
    for (const std::string& move : other.moves) {
      if (std::ranges::count(moves, move) == 0) moves.push_back(move);
    }
    pool.reshape(own.name, shared, moves);
    run.reshape(own.name, shared, moves);
  }
  pool.drop_unfounded();
  run.drop_unfounded();
}

void add_run(RunRecord& pool, RunRecord run, const std::string& file, std::map<ChainId, std::string>& sources) {
  // Two algorithms differ in their signs, and so in their weights.
  if (const auto difference = first_difference(pool, run, RunOption::kPool)) {
    throw InputError(fmt::format("its {} is {}, but the first file's is {}", difference->name, difference->second,
                                 difference->first));
  }
  align_families(pool, run);
  for (const auto& [beta, formulas] : run.formulas) {
    if (pool.formulas.emplace(pool.own_beta(beta), formulas).first->second == formulas) continue;
    throw InputError(fmt::format("at beta {} its results are made from other ensembles than an earlier file's", beta));
  }
  std::map<std::pair<double, std::string>, std::string> definitions;
  for (const ChainRecord& chain : pool.chains) definitions[{chain.id.beta, chain.id.ensemble}] = chain.definition;
  for (ChainRecord& chain : run.chains) {
    chain.id.beta = pool.own_beta(chain.id.beta);
    if (definitions.try_emplace({chain.id.beta, chain.id.ensemble}, chain.definition).first->second !=
        chain.definition) {
      throw InputError(
          fmt::format("at beta {} its ensemble {} is not an earlier file's", chain.id.beta, chain.id.ensemble));
    }
    if (const auto [first, added] = sources.emplace(chain.id, file); !added) {
      throw InputError(
          fmt::format("it holds the same chain as {} (seed {}, beta {}, replica {}), which would count twice",
                      in_quotes(first->second), chain.id.seed, chain.id.beta, chain.id.replica));
    }
    pool.chains.push_back(std::move(chain));
  }
  if (pool.chains.size() > kMaxChains) throw InputError(fmt::format("the limit is {} chains in a file", kMaxChains));
  if (!run.complete) spdlog::warn("{} is incomplete, so the pool is marked incomplete", in_quotes(file));
  pool.complete = pool.complete && run.complete;
  pool.unverified = pool.unverified || run.unverified;
  pool.sweeps = std::min(pool.sweeps, run.sweeps);
  pool.method.thermalization = std::min(pool.method.thermalization, run.method.thermalization);
}

void log_mixed_methods(const RunRecord& pool) {
  std::map<std::string, std::set<std::string>> values;
  for (const ChainRecord& chain : pool.chains) {
    for (const auto& [name, value] : method_options(chain.method)) values[name].insert(value);
  }
  for (const auto& [name, found] : values) {
    if (found.size() > 1)
      spdlog::warn("the parts differ in {0} ({1}); /chains/{0} has each chain's", name, fmt::join(found, ", "));
  }
}

RunRecord pool_runs(const std::vector<std::string>& files) {
  std::optional<RunRecord> pool;
  std::map<ChainId, std::string> sources;
  for (const std::string& file : files) {
    RunRecord run = read_result(file).run;
    if (!pool)
      pool = RunRecord{.model = run.model,
                       .method = run.method,
                       .sweeps = run.sweeps,
                       .complete = true,
                       .merged = true,
                       .design = run.design};
    with_context("cannot merge " + in_quotes(file), [&] { add_run(*pool, std::move(run), file, sources); });
  }
  pool->sort_chains();
  std::map<double, int> replicas;
  for (const ChainRecord& chain : pool->chains_of(kVacuum))
    pool->replicas = std::max(pool->replicas, ++replicas[chain.id.beta]);
  pool->execution["sources"] = fmt::format("{}", fmt::join(files, ", "));
  log_mixed_methods(*pool);
  return *pool;
}

}  // namespace

int merge_command(const Arguments& arguments) {
  const auto line = parse_command_line(
      arguments,
      "Usage: dualym merge --output OUT FILE...\n\n"
      "Pools independent runs of one model and algorithm, of any lengths and beta values.\n"
      "OUT holds all their bins but no checkpoint, so it cannot be resumed.\n",
      {{"output", "FILE", "the pooled result (required)"}, {"overwrite", "", "replace an existing OUT"}});
  if (!line) return 0;
  const std::string& output = line->required("output");
  if (line->files.empty()) throw InputError("merge needs at least one file");
  RunRecord pool = pool_runs(line->files);
  pool.execution["output"] = printable(output);
  const Report report(output, std::move(pool));
  const OutputLock lock(output);
  check_new_output(lock.target(), output, line->files, line->flags.contains("overwrite"));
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
