#include "dualym/engine/schedule/placing/job_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {
namespace {

constexpr double kProgramBytes = 48 * 0x1p20;
/// The root holds the bins, and a copy while it analyses or writes them.
constexpr double kCopiesOfTheBins = 2;
/// A run with a target may add this many replicas for each chain that runs at once.
constexpr std::size_t kSpareReplicas = 3;

std::int64_t full_bin_bytes(const Family& family) {
  return static_cast<std::int64_t>(Bins::kCapacity * Bins::kKinds * sizeof(double)) * family.schema.width();
}

double stored_state_bytes(const RunRecord& run, const Family& family, const ChainRecord& chain) {
  if (family.site_bytes == 0) return algorithm_of(run)->memory_bytes(run.model, chain.id.couplings);
  return static_cast<double>(sites_within(run.theory->files().site_shape(run.model))) * family.site_bytes;
}

std::string counted(std::int64_t number, const char* noun) {
  return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
}

}  // namespace

Workload::Workload(const World& world, const RunRecord* run) {
  for (const ChainRecord& chain : world.root() ? std::span(run->chains) : std::span<const ChainRecord>()) {
    const Family& family = run->design.family(chain.family);
    sweeps_done.push_back(chain.sweeps_done);
    bin_bytes += static_cast<double>(full_bin_bytes(family));
    state_bytes += stored_state_bytes(*run, family, chain);
  }
  world.broadcast(sweeps_done);
  std::array totals{bin_bytes, state_bytes};  // which are zero on the other ranks
  world.sum(totals);
  bin_bytes = totals[0];
  state_bytes = totals[1];
}

std::size_t Workload::unfinished(std::int64_t ceiling) const {
  return std::ranges::count_if(sweeps_done, [&](std::int64_t done) { return done < ceiling; });
}

JobPlan::JobPlan(Settings asked, const Workload& workload, int rank_count, double rank_memory,
                 const InstructionSet& chosen)
    : settings(std::move(asked)),
      instructions(&chosen),
      chains(std::max<std::size_t>(1, workload.unfinished(settings.sweep_ceiling()))),
      most_chains(workload.sweeps_done.size()),
      ranks(rank_count),
      memory(rank_memory),
      cache_bytes(settings.chosen_algorithm().reserve_caches(settings.model, memory)),
      checkpoint_bytes(workload.bin_bytes + workload.state_bytes) {
  settings.memory = memory;
  settings.vector = chosen.name;
  const bool may_add = settings.target.steers() && settings.chosen_algorithm().can_start_chains(settings.model);
  const std::size_t side_by_side = may_add ? make_room_for_replicas() : chains;
  const double bins_of_a_chain = workload.bin_bytes / static_cast<double>(workload.sweeps_done.size());
  fixed_bytes = kProgramBytes + kCopiesOfTheBins * bins_of_a_chain * static_cast<double>(most_chains) + cache_bytes;
  layout = settings.chosen_algorithm().choose_layout(settings.model, {.chains = side_by_side,
                                                                      .ranks = ranks,
                                                                      .bytes = memory - fixed_bytes,
                                                                      .bin_bytes = bins_of_a_chain,
                                                                      .points = settings.points()});
}

// Added replicas fill the ranks, unless a lattice is so large that splitting it costs little.
std::size_t JobPlan::make_room_for_replicas() {
  const std::int64_t team = std::max<std::int64_t>(1, settings.chosen_algorithm().cheap_team_size(settings.model));
  const std::size_t side_by_side = std::min(std::max<std::size_t>(chains, ranks / team), kMaxChains);
  const std::size_t spare = kSpareReplicas * std::min<std::size_t>(side_by_side, ranks);
  most_chains = std::max(most_chains, std::min(most_chains + spare, kMaxChains));
  return side_by_side;
}

std::vector<std::string> JobPlan::describe() const {
  const std::string idle = layout.idle > 0 ? "; " + counted(layout.idle, "rank") + " idle" : "";
  const std::size_t on_a_team = std::min(layout.resident, (chains - 1) / layout.teams + 1);
  std::vector<std::string> lines{
      fmt::format("layout: {} on {}; {} at a time, each on {}{}", counted(static_cast<std::int64_t>(chains), "chain"),
                  counted(ranks, "rank"), layout.teams, layout.team_description, idle),
      fmt::format("memory: up to {} a rank, of {}; {} for each chain; the file takes up to {}; caches take up to {} of "
                  "the first",
                  format_bytes(fixed_bytes + layout.chain_bytes * static_cast<double>(on_a_team)), format_bytes(memory),
                  format_bytes(layout.chain_bytes), format_bytes(checkpoint_bytes), format_bytes(cache_bytes))};
  if (const std::size_t held = layout.resident * layout.teams; held < chains)
    lines.push_back(fmt::format("memory holds {} chains at once, so the others wait their turns", held));
  if (static_cast<std::size_t>(layout.teams) > chains)
    lines.emplace_back("replicas will be added for the ranks that have no chain");
  if (!settings.chosen_algorithm().can_start_chains(settings.model))
    lines.emplace_back("the file that the chains started from has changed or gone, so no replica is added");
  return lines;
}

}  // namespace dualym
