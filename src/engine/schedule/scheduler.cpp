#include "dualym/engine/schedule/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dualym/engine/schedule/placement.hpp"

namespace dualym {
namespace {

constexpr double kShortestPeriod = 0.05;
/// Looks, and the checkpoints that chains move through, each take at most about one part in this of the time.
constexpr double kOverhead = 70;
/// What can be finished in time should be, with some to spare.
constexpr double kShareOfTheTimeLeft = 0.9;

double work_done(const RunRecord& run, double pace) {
  double seconds = 0;
  for (const ChainRecord& chain : run.chains) seconds += pace * chain.cpu_seconds;
  return seconds;
}

/// Until a family has measured a sweep, the run's length is unknown. So one of its chains goes ahead of the others.
void boost_scouts(const RunRecord& run, const Ensembles& ensembles, const std::map<std::string, SweepCost>& costs,
                  std::vector<double>& boosts) {
  std::map<std::string, const ChainRecord*> scouts;
  double waiting = 0;
  for (const auto& [name, chains] : ensembles) {
    if (costs.at(name).known) continue;
    scouts[chains.front()->family] = chains.front();
    waiting += static_cast<double>(chains.size());
  }
  for (const auto& [family, chain] : scouts) boosts[chain - run.chains.data()] = waiting;
}

/// Shares sweeps out among the shortest replicas, as many as have a team or as the run was asked for.
std::vector<std::pair<const ChainRecord*, std::int64_t>> replica_goals(const RunRecord& run, const Needs::Share& share,
                                                                       double sweeps, double teams) {
  Siblings chains = *share.chains;
  std::ranges::stable_sort(chains, {}, &ChainRecord::sweeps_done);
  const std::int64_t ceiling =
      run.sweeps > 0 ? run.method.thermalization + run.sweeps : std::numeric_limits<std::int64_t>::max();
  const auto start = [](const ChainRecord* chain) {
    return std::max(chain->sweeps_done, chain->method.thermalization + chain->discard);
  };
  const auto unstarted = std::ranges::count_if(chains, [&](const ChainRecord* chain) {
    return chain->sweeps_done <= chain->method.thermalization + chain->discard;
  });
  chains.resize(std::min(chains.size(), static_cast<std::size_t>(std::max<double>(
                                            {std::ceil(teams), 1.0 * run.replicas, 1.0 * unstarted}))));
  // Whole teams pack best, so only the last of those chains gets a part of one.
  const double count = std::ceil(teams) == static_cast<double>(chains.size()) && teams > run.replicas
                           ? teams
                           : static_cast<double>(chains.size());
  std::vector<std::pair<const ChainRecord*, std::int64_t>> goals;
  for (const ChainRecord* chain : chains) {
    const double own = std::ceil(sweeps / count * std::min(1.0, count - static_cast<double>(goals.size())));
    goals.emplace_back(chain, std::min(ceiling, start(chain) + static_cast<std::int64_t>(std::min(own, 1e15))));
  }
  return goals;
}

}  // namespace

// A forecast is never trusted for over half as long as the job has lasted.
double Scheduler::period_seconds(const RunRecord& run, double trusted, const Timing& timing) const {
  const double batches =
      std::ceil(static_cast<double>(run.chains.size()) / static_cast<double>(layout_.resident * layout_.teams));
  const double least = std::max(kShortestPeriod, kOverhead * (timing.look + (batches > 1 ? timing.save : 0)));
  const double seconds = std::max(least, std::min(timing.elapsed / 2 / batches, trusted));
  if (batches == 1) return seconds;
  // Where chains take turns in memory, each gets one before time is up.
  const auto unstarted = std::ranges::count(run.chains, 0.0, &ChainRecord::cpu_seconds);
  return std::min(seconds,
                  std::max(kShortestPeriod, timing.left / (unstarted > 0 ? 2 * batches : batches) - timing.save));
}

Scheduler::Demand Scheduler::for_sweeps(const RunRecord& run, const Timing& timing, Period& period) const {
  const std::size_t count = run.chains.size();
  Demand demand{std::vector<double>(count), std::vector(count, run.method.thermalization + run.sweeps),
                std::vector<double>(count, 1)};
  bool known = true;
  for (const auto& [beta, ensembles] : ensembles_of(run)) {
    const std::map<std::string, SweepCost> costs = sweep_costs(ensembles, timing.pace);
    boost_scouts(run, ensembles, costs, demand.boosts);
    for (const auto& [name, chains] : ensembles) {
      known = known && costs.at(name).known;
      for (const ChainRecord* chain : chains)
        demand.seconds[chain - run.chains.data()] =
            costs.at(name).to_reach(*chain, static_cast<double>(demand.goals.front()));
    }
  }
  const double all = std::reduce(demand.seconds.begin(), demand.seconds.end());
  const double end = std::max(all / layout_.teams, std::ranges::max(demand.seconds));
  period.done = 1 - all / (all + work_done(run, timing.pace));
  if (known) period.end = end;
  period.seconds = period_seconds(run, end / 2, timing);
  // Chains that cannot all finish in time get equal shares of it.
  const double level = fair_level(demand.seconds, std::max(timing.left, kShortestPeriod) * layout_.teams);
  for (double& seconds : demand.seconds) seconds = std::min(seconds, level);
  return demand;
}

Scheduler::Demand Scheduler::for_target(const RunRecord& run, std::vector<Needs>& needs, const Timing& timing,
                                        Period& period) const {
  const std::size_t count = run.chains.size();
  Demand demand{std::vector<double>(count), std::vector<std::int64_t>(count), std::vector<double>(count, 1)};
  double all = 0;
  for (const Needs& point : needs) all += point.seconds();
  if (all == 0) return demand;
  period.seconds = period_seconds(run, std::max(0.7 * all / layout_.teams, 0.15 * timing.elapsed), timing);
  const double part = std::min(1.0, period.seconds * layout_.teams / all);
  std::vector<std::pair<const Needs::Share*, double>> wanted;
  double stage = 0;
  for (const Needs& point : needs) {
    const std::vector<double> sweeps = point.after(part * point.seconds());
    for (std::size_t k = 0; k < sweeps.size(); ++k)
      stage += point.shares()[k].seconds_to(wanted.emplace_back(&point.shares()[k], sweeps[k]).second);
  }
  for (const auto& [share, sweeps] : wanted) {
    if (sweeps <= share->sweeps) continue;
    for (const auto& [chain, goal] :
         replica_goals(run, *share, sweeps - share->sweeps, layout_.teams * share->seconds_to(sweeps) / stage)) {
      demand.goals[chain - run.chains.data()] = goal;
      demand.seconds[chain - run.chains.data()] = share->cost.to_reach(*chain, static_cast<double>(goal));
    }
  }
  return demand;
}

// A chain is serial, so an ensemble needs a replica for each team that its share of the work comes to. One more pays if
// it saves more time than its own start takes. Until anything is known, the teams are filled evenly.
bool Scheduler::add_replicas(RunRecord& run, const std::vector<Needs>& needs) const {
  double all = 0;
  std::vector<const Needs::Share*> shares;
  std::size_t chains = 0;
  for (const Needs& point : needs) {
    all += point.seconds();
    for (const Needs::Share& share : point.shares()) chains += shares.emplace_back(&share)->chains->size();
  }
  std::vector<std::tuple<ChainRecord, int, int>> additions;
  std::size_t room = most_chains_ - std::min(most_chains_, run.chains.size());
  std::size_t idle = layout_.teams - std::min<std::size_t>(layout_.teams, chains);
  const double balanced = all / layout_.teams;
  for (std::size_t k = 0; k < shares.size() && all > 0; ++k) {
    const Needs::Share& share = *shares[k];
    const ChainRecord& first = *share.chains->front();
    const auto have = static_cast<double>(share.chains->size());
    const double seconds = share.seconds_to(share.goal);
    const double start = share.cost.thermalizing * static_cast<double>(first.method.thermalization) +
                         share.cost.measuring * static_cast<double>(first.discard);
    double more = 0;
    if (share.sweeps == 0) {
      more = std::ceil(static_cast<double>(idle) / static_cast<double>(shares.size() - k));
      idle -= static_cast<std::size_t>(more);
    } else if ((run.target.stops() || run.sweeps == 0) && seconds / have > 1.02 * balanced + start) {
      more = std::min<double>(std::ceil(seconds / balanced), share.most_replicas) - have;
    }
    const auto added = static_cast<int>(std::clamp(more, 0.0, static_cast<double>(room)));
    room -= added;
    if (added > 0) additions.emplace_back(first, have, have + added);
  }
  for (const auto& [sibling, first, end] : additions) run.add_replicas(sibling, first, end);
  if (!additions.empty()) run.sort_chains();
  return !additions.empty();
}

Period Scheduler::plan(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing) {
  Period period;
  Demand demand;
  if (run.target.steers()) {
    std::map<double, Ensembles> ensembles;
    std::vector<Needs> needs;
    const auto assess = [&] {
      ensembles = ensembles_of(run);
      needs.clear();
      std::vector<double> seconds;
      seconds.reserve(points.size());
      for (const Point* point : points)
        seconds.push_back(needs.emplace_back(run, ensembles.at(point->beta), *point, timing.pace).seconds());
      const double all = std::reduce(seconds.begin(), seconds.end());
      double end = all / layout_.teams;
      for (const Needs& point : needs) {
        for (const Needs::Share& share : point.shares())
          end = std::max(end, share.seconds_to(share.goal) / static_cast<double>(share.chains->size()));
      }
      period.done = all > 0 ? 1 - all / (all + work_done(run, timing.pace)) : 1;
      period.end = std::ranges::all_of(needs, &Needs::foreseeable) ? std::optional(end) : std::nullopt;
      // The betas that cannot be finished in time get equal shares of it.
      const double horizon =
          std::min(kShareOfTheTimeLeft * timing.left, run.target.stops() ? 1e30 : 1e3 * (1 + timing.elapsed));
      const double level = fair_level(seconds, std::max(horizon, kShortestPeriod) * layout_.teams);
      for (Needs& point : needs) {
        if (point.seconds() > level) point.limit_to(level);
      }
    };
    assess();
    if (add_replicas(run, needs)) assess();
    demand = for_target(run, needs, timing, period);
  } else {
    demand = for_sweeps(run, timing, period);
  }
  if (std::ranges::max(demand.seconds) == 0) return {};

  std::vector<Load> loads;
  for (std::size_t k = 0; k < run.chains.size(); ++k) {
    const ChainRecord& chain = run.chains[k];
    const auto team = teams_.find(chain.id);
    const double urgency =
        chain.cpu_seconds > 0 ? demand.seconds[k] / chain.cpu_seconds : 1e200 / (1 + chain.id.replica);
    loads.push_back({demand.seconds[k], urgency, team == teams_.end() ? Load::kNowhere : team->second});
  }
  const double busy =
      std::min(period.seconds, std::reduce(demand.seconds.begin(), demand.seconds.end()) / layout_.teams);
  place(loads, layout_.teams, layout_.resident, 0.01 + 4 * timing.save / busy);
  teams_.clear();
  for (std::size_t k = 0; k < run.chains.size(); ++k) {
    if (loads[k].team == Load::kNowhere) continue;
    teams_[run.chains[k].id] = loads[k].team;
    period.assignments.push_back(
        {run.chains[k].id, loads[k].team, demand.seconds[k] * demand.boosts[k], demand.goals[k]});
  }
  return period;
}

}  // namespace dualym
