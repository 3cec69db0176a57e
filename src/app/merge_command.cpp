#include <spdlog/spdlog.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "dualym/app/command_line.hpp"
#include "dualym/app/commands.hpp"
#include "dualym/io/output_lock.hpp"
#include "dualym/io/report.hpp"
#include "dualym/io/result_file.hpp"
#include "dualym/io/settings.hpp"
#include "dualym/io/text.hpp"
#include "dualym/samplers/algorithms.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

auto chain_name(const ChainRecord& chain) { return std::tuple{chain.id.beta, chain.id.seed, chain.id.replica}; }

void check_poolable(const RunRecord& pool, const RunRecord& run) {
  std::optional<Difference> difference = model_difference(pool, run);
  if (!difference && pool.method.algorithm != run.method.algorithm) {  // their signs, and so their weights, differ
    difference = {"algorithm", std::string(traits(pool.method.algorithm).name),
                  std::string(traits(run.method.algorithm).name)};
  }
  if (difference)
    throw InputError(fmt::format("its {} is {}, but the first file's is {}", difference->name, difference->second,
                                 difference->first));
}

RunRecord pool_runs(const std::vector<std::string>& files) {
  std::optional<RunRecord> pool;
  std::map<std::tuple<double, std::uint64_t, int>, std::string> sources;
  for (const std::string& file : files) {
    const RunRecord run = ResultReader(file).run();
    if (!pool) pool = RunRecord{run.model, run.method, run.sweeps, 0, 0, true, true};
    with_context("cannot merge " + in_quotes(file), [&] {
      check_poolable(*pool, run);
      for (const ChainRecord& chain : run.chains) {
        if (const auto [first, added] = sources.emplace(chain_name(chain), file); !added) {
          throw InputError(
              fmt::format("it holds the same chain as {} (seed {}, beta {}, replica {}), which would count twice",
                          in_quotes(first->second), chain.id.seed, chain.id.beta, chain.id.replica));
        }
        pool->chains.push_back(chain);
      }
      if (pool->chains.size() > kMaxChains)
        throw InputError(fmt::format("the limit is {} chains in a file", kMaxChains));
    });
    if (!run.complete) spdlog::warn("{} is incomplete, so the pool is marked incomplete", in_quotes(file));
    pool->complete = pool->complete && run.complete;
    pool->sweeps = std::min(pool->sweeps, run.sweeps);
    pool->method.thermalization = std::min(pool->method.thermalization, run.method.thermalization);
  }
  std::ranges::sort(pool->chains, {}, chain_name);
  std::map<double, int> replicas;
  for (const ChainRecord& chain : pool->chains) pool->replicas = std::max(pool->replicas, ++replicas[chain.id.beta]);
  pool->execution["sources"] = fmt::format("{}", fmt::join(files, ", "));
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
  const Report report(output, pool_runs(line->files));
  const OutputLock lock(output);
  if (exists(lock.target())) {
    for (const std::string& file : line->files) {
      if (equivalent(lock.target(), file)) throw InputError("output " + in_quotes(output) + " is one of the inputs");
    }
    if (!line->flags.contains("overwrite"))
      throw InputError("output " + in_quotes(output) + " exists; give --overwrite to replace it");
  }
  try {
    ResultWriter(lock.target(), report.run).commit();
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", in_quotes(output), error.what()));
  }
  print_result(format_table(report));
  log_warnings(report);
  return 0;
}

}  // namespace dualym
