#include "dualym/engine/schedule/job_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

#include "dualym/engine/options/values.hpp"
#include "dualym/engine/statistics/bins.hpp"

namespace dualym {

Workload::Workload(const World& world, const RunRecord* run) {
  std::vector<std::int64_t> totals(2);
  for (const ChainRecord& chain : world.root() ? std::span(run->chains) : std::span<const ChainRecord>()) {
    const Family& family = run->design.family(chain.family);
    sweeps_done.push_back(chain.sweeps_done);
    totals[0] += static_cast<std::int64_t>(Bins::kCapacity * Bins::kKinds * sizeof(double)) * family.schema.width();
    totals[1] += family.site_bytes;
  }
  world.broadcast(sweeps_done);
  world.broadcast(totals);
  bin_bytes = static_cast<double>(totals[0]);
  stored_site_bytes = static_cast<double>(totals[1]);
}

std::size_t Workload::unfinished(std::int64_t target) const {
  return std::ranges::count_if(sweeps_done, [&](std::int64_t done) { return done < target; });
}

JobPlan::JobPlan(const Settings& settings, const Workload& workload, int rank_count, double rank_memory)
    : chains(std::max<std::size_t>(1, workload.unfinished(settings.all_sweeps()))),
      most_chains(workload.sweeps_done.size()),
      ranks(rank_count),
      memory(rank_memory) {
  constexpr double kProgramBytes = 48 * 0x1p20;
  const Algorithm& algorithm = settings.algorithm();
  tuning.cache_bytes = settings.cache.value_or(std::min(algorithm.default_cache, 0.3 * memory));
  tuning.contraction = {settings.contraction_memory.value_or(std::min(256 * 0x1p20, 0.2 * memory)),
                        settings.contraction_work};
  if (algorithm.default_cache > 0) cache_bytes += tuning.cache_bytes;
  if (takes_option(algorithm, "contraction-memory")) cache_bytes += tuning.contraction.bytes;
  std::size_t wanted = chains;
  if (settings.target.steers()) {
    // Added replicas fill the ranks, unless a lattice is so large that splitting it costs little.
    constexpr std::int64_t kLeastDomain = 4096;
    const std::int64_t team = settings.grid ? volume(*settings.grid)
                                            : (algorithm.decomposed ? settings.model.torus.sites() / kLeastDomain : 1);
    wanted = std::min(std::max<std::size_t>(chains, ranks / std::max<std::int64_t>(team, 1)), kMaxChains);
    most_chains = std::max(most_chains, std::min(most_chains + 3 * std::min<std::size_t>(wanted, ranks), kMaxChains));
  }
  const auto count = static_cast<double>(workload.sweeps_done.size());
  fixed_bytes = kProgramBytes + 2 * workload.bin_bytes * static_cast<double>(most_chains) / count + cache_bytes;
  checkpoint_bytes =
      workload.bin_bytes + static_cast<double>(settings.model.torus.sites()) * workload.stored_site_bytes;
  layout = choose_layout({settings.model.torus, &algorithm, algorithm.memory_bytes(settings.model, settings.method),
                          wanted, ranks, settings.grid, memory - fixed_bytes, workload.bin_bytes / count});
}

Settings JobPlan::with_choices(Settings settings, const InstructionSet& instructions) const {
  settings.grid = layout.grid;
  settings.memory = memory;
  settings.cache = tuning.cache_bytes;
  settings.contraction_memory = tuning.contraction.bytes;
  settings.vector = instructions.name;
  return settings;
}

std::vector<std::string> JobPlan::describe() const {
  const auto count = [](auto number, const char* noun) {
    return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
  };
  std::vector<std::string> lines{
      fmt::format("layout: {} on {}; {} at a time, each on the grid {}{}", count(chains, "chain"), count(ranks, "rank"),
                  layout.teams, format_extents(layout.grid),
                  layout.idle > 0 ? "; " + count(layout.idle, "rank") + " idle" : ""),
      fmt::format(
          "memory: up to {} a rank, of {}; {} for each chain; the file takes up to {}; caches take up to {} of "
          "the first",
          format_bytes(fixed_bytes + layout.chain_bytes * static_cast<double>(std::min(
                                                              layout.resident, (chains - 1) / layout.teams + 1))),
          format_bytes(memory), format_bytes(layout.chain_bytes), format_bytes(checkpoint_bytes),
          format_bytes(cache_bytes))};
  if (layout.resident * layout.teams < chains) {
    lines.push_back(
        fmt::format("memory holds {} chains at once, so the others wait their turns", layout.resident * layout.teams));
  }
  if (static_cast<std::size_t>(layout.teams) > chains)
    lines.emplace_back("replicas will be added for the ranks that have no chain");
  return lines;
}

}  // namespace dualym
