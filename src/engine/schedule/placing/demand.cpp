#include "dualym/engine/schedule/placing/demand.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>

namespace dualym {
namespace {

/// Looks, and the checkpoints that chains move through, each take at most about one part in this of the time.
constexpr double kOverhead = 70;
/// What can be finished in time should be, with some to spare.
constexpr double kShareOfTheTimeLeft = 0.9;
/// A run that only its time limit ends plans as if it were to last at most this many times as long as it has.
constexpr double kLongestHorizon = 1e3;
// A period of a run with a target is this share of the time forecast, or of the time so far if that is more.
constexpr double kShareOfTheForecast = 0.7;
constexpr double kShareOfThePast = 0.15;

double share_done(const RunRecord& run, double seconds_left, const Timing& timing) {
  double done = 0;
  for (const ChainRecord& chain : run.chains) done += timing.wall_per_cpu * chain.cpu_seconds;
  return seconds_left > 0 ? done / (done + seconds_left) : 1;
}

/// `trusted` is how far the forecast reaches, but it is never trusted for over half as long as the job has lasted.
double period_seconds(const RunRecord& run, const Layout& layout, double trusted, const Timing& timing) {
  const double batches =
      std::ceil(static_cast<double>(run.chains.size()) / static_cast<double>(layout.resident * layout.teams));
  const double overhead = timing.look + (batches > 1 ? timing.save : 0);
  const double seconds =
      std::max({kShortestPeriod, kOverhead * overhead, std::min(timing.elapsed / 2 / batches, trusted)});
  if (batches == 1) return seconds;

  // Where chains take turns in memory, each gets one before time is up.
  const bool some_are_unstarted = std::ranges::count(run.chains, 0.0, &ChainRecord::cpu_seconds) > 0;
  const double turn = timing.left / (some_are_unstarted ? 2 * batches : batches) - timing.save;
  return std::min(seconds, std::max(kShortestPeriod, turn));
}

/// Until a family has measured a sweep, the run's length is unknown. So one of its chains goes ahead of the others.
void send_one_ahead(const RunRecord& run, const Ensembles& ensembles, const SweepCosts& costs, Demand& demand) {
  std::map<std::string, const ChainRecord*> leaders;
  double waiting = 0;
  for (const auto& [name, chains] : ensembles) {
    if (costs.at(name).known) continue;
    leaders[chains.front()->family] = chains.front();
    waiting += static_cast<double>(chains.size());
  }
  for (const auto& [family, chain] : leaders) demand.chains[run.number_of(chain)].priority = waiting;
}

/// Chains that cannot all finish in time get equal shares of it.
void share_equally(double seconds, Demand& demand) {
  std::vector<double> wanted(demand.chains.size());
  std::ranges::transform(demand.chains, wanted.begin(), &ChainDemand::seconds);
  const double level = fair_level(wanted, seconds);
  for (ChainDemand& chain : demand.chains) chain.seconds = std::min(chain.seconds, level);
}

/// The shortest: as many as have a team, as the run was asked for, or as have no data in use yet.
Siblings replicas_to_run(const RunRecord& run, Siblings chains, double teams) {
  std::ranges::stable_sort(chains, {}, &ChainRecord::sweeps_done);
  const auto unstarted = std::ranges::count_if(
      chains, [](const ChainRecord* chain) { return chain->sweeps_done <= chain->first_in_use(); });
  const auto wanted = std::max<std::int64_t>({std::llround(std::ceil(teams)), run.replicas, unstarted});
  chains.resize(std::min<std::size_t>(chains.size(), wanted));
  return chains;
}

/// Shares `sweeps` more out among the replicas of an ensemble, whose work comes to this many teams.
void demand_of_replicas(const RunRecord& run, const EnsembleNeed& need, double sweeps, double teams, Demand& demand) {
  const Siblings chains = replicas_to_run(run, *need.chains, teams);
  // Whole teams pack best, so only the last of those chains gets a part of one.
  const bool one_for_each_team = std::ceil(teams) == static_cast<double>(chains.size()) && teams > run.replicas;
  const double shares = one_for_each_team ? teams : static_cast<double>(chains.size());
  for (std::size_t k = 0; k < chains.size(); ++k) {
    const ChainRecord& chain = *chains[k];
    const double own = std::ceil(sweeps / shares * std::min(1.0, shares - static_cast<double>(k)));
    const auto start = static_cast<double>(std::max(chain.sweeps_done, chain.first_in_use()));
    const double goal = std::min(static_cast<double>(run.sweep_ceiling()), start + own);
    demand.chains[run.number_of(&chain)] = {.seconds = need.cost.to_reach(chain, goal),
                                            .goal = static_cast<std::int64_t>(goal)};
  }
}

struct Step {
  const EnsembleNeed* need;
  double sweeps;  ///< in use, by its end

  [[nodiscard]] double seconds() const { return need->seconds_to(sweeps); }
};

/// The level that the points' times, each from what it has had up to what it needs, reach with this much more.
double level_of_time(const std::vector<Needs>& points, double seconds) {
  constexpr int kBisections = 60;
  double low = 0;
  double high = 0;
  for (const Needs& point : points) high = std::max(high, point.seconds_spent() + seconds);
  for (int k = 0; k < kBisections; ++k) {
    const double level = (low + high) / 2;
    double given = 0;
    for (const Needs& point : points) given += std::clamp(level - point.seconds_spent(), 0.0, point.seconds());
    (given < seconds ? low : high) = level;
  }
  return high;
}

std::vector<Step> steps_of(const Needs& point, double seconds) {
  const std::vector<double> sweeps = point.after(seconds);
  std::vector<Step> steps;
  for (std::size_t k = 0; k < sweeps.size(); ++k) {
    if (sweeps[k] > point.ensembles()[k].sweeps) steps.push_back({.need = &point.ensembles()[k], .sweeps = sweeps[k]});
  }
  return steps;
}

/// A warning of length asks for its sweeps whatever they take. An ensemble with no data yet keeps its first step.
void shorten_to(double seconds, std::vector<Step>& steps) {
  double all = 0;
  for (const Step& step : steps) all += step.seconds();
  for (Step& step : steps) {
    const double done = step.need->sweeps;
    if (all > seconds && done > 0) step.sweeps = done + std::ceil((step.sweeps - done) * seconds / all);
  }
}

/// What each ensemble does in this much time. The points that have had least go first, so that one with no hope, or
/// with very long sweeps, cannot starve the others.
std::vector<Step> next_steps(const OpenNeeds& needs, double seconds) {
  const double level = level_of_time(needs.points(), seconds);
  std::vector<Step> steps;
  for (const Needs& point : needs.points()) {
    if (level <= point.seconds_spent()) continue;
    const double share = std::min(level - point.seconds_spent(), point.seconds());
    std::vector<Step> own = steps_of(point, share);
    if (needs.points().size() > 1) shorten_to(share, own);
    steps.insert(steps.end(), own.begin(), own.end());
  }
  return steps;
}

}  // namespace

double Demand::seconds() const {
  double sum = 0;
  for (const ChainDemand& chain : chains) sum += chain.seconds;
  return sum;
}

Demand demand_for_sweeps(const RunRecord& run, const Layout& layout, const Timing& timing) {
  Demand demand{.chains = std::vector(run.chains.size(), ChainDemand{.goal = run.sweep_ceiling()})};
  bool costs_are_known = true;
  for (const auto& [point, ensembles] : ensembles_of(run)) {
    const SweepCosts costs = sweep_costs(ensembles, timing.wall_per_cpu);
    send_one_ahead(run, ensembles, costs, demand);
    for (const auto& [name, chains] : ensembles) {
      costs_are_known = costs_are_known && costs.at(name).known;
      for (const ChainRecord* chain : chains) {
        demand.chains[run.number_of(chain)].seconds =
            costs.at(name).to_reach(*chain, static_cast<double>(run.sweep_ceiling()));
      }
    }
  }

  const double longest = std::ranges::max(demand.chains, {}, &ChainDemand::seconds).seconds;
  const double end = std::max(demand.seconds() / layout.teams, longest);
  demand.forecast = {.done = share_done(run, demand.seconds(), timing),
                     .end = costs_are_known ? std::optional(end) : std::nullopt};
  demand.period = period_seconds(run, layout, end / 2, timing);
  share_equally(std::max(timing.left, kShortestPeriod) * layout.teams, demand);
  return demand;
}

OpenNeeds::OpenNeeds(const RunRecord& run, const std::vector<const Point*>& points, int teams, const Timing& timing)
    : chains_(ensembles_of(run)) {
  for (const Point* point : points)
    points_.emplace_back(run, chains_.at(point->couplings), *point, timing.wall_per_cpu);

  double end = seconds() / teams;
  for (const EnsembleNeed* need : ensembles()) end = std::max(end, need->seconds() / need->replicas());
  forecast_.done = share_done(run, seconds(), timing);
  if (std::ranges::all_of(points_, &Needs::foreseeable)) forecast_.end = end;

  double horizon = kShareOfTheTimeLeft * timing.left;
  if (!run.target.stops()) horizon = std::min(horizon, kLongestHorizon * (1 + timing.elapsed));
  share_out(std::max(horizon, kShortestPeriod) * teams);
}

// The points that cannot be finished in time get equal shares of it.
void OpenNeeds::share_out(double seconds) {
  std::vector<double> wanted(points_.size());
  std::ranges::transform(points_, wanted.begin(), &Needs::seconds);
  const double level = fair_level(wanted, seconds);
  for (Needs& point : points_) {
    if (point.seconds() > level) point.limit_to(level);
  }
}

std::vector<const EnsembleNeed*> OpenNeeds::ensembles() const {
  std::vector<const EnsembleNeed*> all;
  for (const Needs& point : points_) {
    for (const EnsembleNeed& need : point.ensembles()) all.push_back(&need);
  }
  return all;
}

double OpenNeeds::seconds() const {
  double sum = 0;
  for (const Needs& point : points_) sum += point.seconds();
  return sum;
}

Demand demand_for_target(const RunRecord& run, const OpenNeeds& needs, const Layout& layout, const Timing& timing) {
  Demand demand{.chains = std::vector<ChainDemand>(run.chains.size()), .forecast = needs.forecast()};
  const double all = needs.seconds() / layout.teams;
  if (all == 0) return demand;
  demand.period =
      period_seconds(run, layout, std::max(kShareOfTheForecast * all, kShareOfThePast * timing.elapsed), timing);

  const std::vector<Step> steps = next_steps(needs, demand.period * layout.teams);
  double seconds = 0;
  for (const Step& step : steps) seconds += step.seconds();
  for (const Step& step : steps) {
    const double teams = layout.teams * step.seconds() / seconds;
    demand_of_replicas(run, *step.need, step.sweeps - step.need->sweeps, teams, demand);
  }
  return demand;
}

}  // namespace dualym
