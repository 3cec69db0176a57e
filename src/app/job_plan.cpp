#include "dualym/app/job_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

#include "dualym/io/values.hpp"
#include "dualym/statistics/bins.hpp"

namespace dualym {

JobPlan::JobPlan(const Settings& settings, std::size_t chain_count, int rank_count, double rank_memory)
    : chains(chain_count), ranks(rank_count), memory(rank_memory) {
  constexpr double kProgramBytes = 48 * 0x1p20;
  const AlgorithmTraits& algorithm = traits(settings.method.algorithm);
  const bool summed = algorithm.algorithm == Algorithm::kDualSummed;
  const double cache = settings.cache.value_or(std::min((summed ? 1024 : 24) * 0x1p20, 0.3 * memory));
  tuning = Tuning::with_cache(cache);
  tuning.contraction = {settings.contraction_memory.value_or(std::min(256 * 0x1p20, 0.2 * memory)),
                        settings.contraction_work};

  const auto all_chains = static_cast<double>(settings.betas.size()) * settings.replicas;
  const auto bins = static_cast<double>(Bins::kCapacity * Bins::kKinds * sizeof(double) *
                                        column_count(algorithm.observables(settings.model)));
  fixed_bytes = kProgramBytes + 2 * all_chains * bins;
  if (summed) fixed_bytes += cache + tuning.contraction.bytes;
  if (algorithm.labelled) fixed_bytes += cache;
  checkpoint_bytes = all_chains * (bins + static_cast<double>(settings.model.torus.sites()) * algorithm.stored_bytes);
  layout = choose_layout({settings.model.torus, &algorithm, chains, ranks, settings.grid, memory - fixed_bytes});
}

std::vector<std::string> JobPlan::describe() const {
  const auto count = [](auto number, const char* noun) {
    return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
  };
  std::vector<std::string> lines{
      fmt::format("layout: {} on {}; {} at a time, each on the grid {}{}", count(chains, "chain"), count(ranks, "rank"),
                  layout.teams, format_extents(layout.grid),
                  layout.idle > 0 ? "; " + count(layout.idle, "rank") + " idle" : ""),
      fmt::format("memory: up to {} a rank, of {}; {} for each chain; the file takes up to {}",
                  format_bytes(fixed_bytes + layout.chain_bytes * static_cast<double>(layout.resident)),
                  format_bytes(memory), format_bytes(layout.chain_bytes), format_bytes(checkpoint_bytes))};
  if (layout.resident * layout.teams < chains) {
    lines.push_back(fmt::format("memory holds {} chains at once, so the others wait for those to finish",
                                layout.resident * layout.teams));
  }
  return lines;
}

}  // namespace dualym
