#include "dualym/engine/schedule/placing/scheduler.hpp"

#include <algorithm>
#include <optional>

#include "dualym/engine/schedule/placing/more_replicas.hpp"
#include "dualym/engine/schedule/placing/placement.hpp"

namespace dualym {
namespace {

Urgency urgency_of(const ChainRecord& chain, const ChainDemand& demand) {
  if (chain.cpu_seconds == 0) return {.unstarted = true, .amount = -1.0 * chain.id.replica};
  return {.unstarted = false, .amount = demand.seconds / chain.cpu_seconds};
}

/// The share of the teams' time that moving chains must gain, as that goes through a checkpoint.
double worth_moving(const Demand& demand, int teams, const Timing& timing) {
  constexpr double kLeastGain = 0.01;
  constexpr double kGainInCheckpoints = 4;
  return kLeastGain + kGainInCheckpoints * timing.save / std::min(demand.period, demand.seconds() / teams);
}

}  // namespace

Period Scheduler::plan(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing) {
  const Demand demand =
      run.target.steers() ? steered_demand(run, points, timing) : demand_for_sweeps(run, layout_, timing);
  if (demand.seconds() == 0) return {};
  return {.assignments = assign(run, demand, timing), .seconds = demand.period, .forecast = demand.forecast};
}

Demand Scheduler::steered_demand(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing) const {
  const OpenNeeds needs(run, points, teams(), timing);
  if (!add_useful_replicas(run, needs, teams(), most_chains_)) return demand_for_target(run, needs, layout_, timing);
  return demand_for_target(run, OpenNeeds(run, points, teams(), timing), layout_, timing);
}

std::vector<Assignment> Scheduler::assign(const RunRecord& run, const Demand& demand, const Timing& timing) {
  std::vector<Load> loads;
  for (std::size_t k = 0; k < run.chains.size(); ++k) {
    const auto held = teams_.find(run.chains[k].id);
    loads.push_back({.seconds = demand.chains[k].seconds,
                     .urgency = urgency_of(run.chains[k], demand.chains[k]),
                     .team = held == teams_.end() ? std::nullopt : std::optional(held->second)});
  }
  place_loads(loads, teams(), layout_.resident, worth_moving(demand, teams(), timing));

  teams_.clear();
  std::vector<Assignment> assignments;
  for (std::size_t k = 0; k < run.chains.size(); ++k) {
    if (!loads[k].team) continue;
    const ChainDemand& own = demand.chains[k];
    teams_[run.chains[k].id] = *loads[k].team;
    assignments.push_back(
        {.chain = run.chains[k].id, .team = *loads[k].team, .weight = own.seconds * own.priority, .goal = own.goal});
  }
  return assignments;
}

}  // namespace dualym
