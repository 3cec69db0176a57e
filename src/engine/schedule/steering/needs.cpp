#include "dualym/engine/schedule/steering/needs.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>

#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// A replica's sweeps at the first look: just over a hundred of the shortest autocorrelation time.
constexpr double kFirstSweeps = 64;
/// An ensemble that grows at all grows by this, so that looks are spaced geometrically.
constexpr double kLeastGrowth = 1.05;
/// A warning's estimate from a short series is not trusted beyond this.
constexpr double kMostGrowth = 4;
/// Aiming a little past the target saves a look.
constexpr double kVarianceMargin = 1.02;
constexpr double kLengthMargin = 1.2;

double startup_seconds(const Siblings& chains, const SweepCost& cost) {
  double seconds = 0;
  for (const ChainRecord* chain : chains) seconds += cost.to_reach(*chain, static_cast<double>(chain->first_in_use()));
  return seconds;
}

/// The sweeps in use that the run's ceiling still allows.
double room_for_sweeps(const RunRecord& run, const Siblings& chains) {
  double room = 0;
  for (const ChainRecord* chain : chains) {
    const std::int64_t left = run.sweep_ceiling() - std::max(chain->first_in_use(), chain->sweeps_done);
    room += static_cast<double>(std::max<std::int64_t>(left, 0));
  }
  return room;
}

/// Warnings of length come first. Then an entry with no signal doubles all the ensembles that it rests on.
double least_sweeps(const TargetStatus& status, const Result& result, const std::string& name,
                    const EnsembleSummary& summary) {
  const auto sweeps = static_cast<double>(summary.sweeps);
  if (status.growths.contains(name))
    return std::max(sweeps * status.growths.at(name) * kLengthMargin, kFirstSweeps * summary.replicas);
  const bool doubles = status.growths.empty() && status.unresolved && result.shares.contains(name);
  return doubles ? 2 * sweeps : sweeps;
}

/// An entry's error over the one to aim at. With no error to reach, the aim is half of today's worst.
double over_the_aim(const Target& target, const TargetStatus& status, double excess) {
  return target.stops() ? excess : 2 * excess / status.worst_excess();
}

/// For each entry of the target, the variance that an ensemble adds, over the variance to aim at.
std::vector<double> variances_from(const Target& target, const TargetStatus& status, const Result& result,
                                   const std::string& name) {
  const bool contributes = result.shares.contains(name) && target.kind != Target::kAny;
  const double margin = status.worst_excess() > 1 ? kVarianceMargin : 1;
  std::vector<double> variances;
  for (const auto& [entry, excess] : status.excess) {
    const double over = over_the_aim(target, status, excess);
    variances.push_back(contributes && over > 0 ? margin * over * over * result.shares.at(name)[entry] : 0);
  }
  return variances;
}

bool has_a_known_error(const Target& target, const TargetStatus& status) {
  return !status.unresolved && (status.worst || target.kind == Target::kAny);
}

bool all_have_a_signal(const Point& point) {
  return std::ranges::all_of(point.ensembles, [](const auto& named) {
    return named.second.sweeps > 0 && !has_code(named.second.findings, rules::NO_SIGNAL);
  });
}

bool all_are_known(const SweepCosts& costs) {
  return std::ranges::all_of(costs, [](const auto& named) { return named.second.known; });
}

}  // namespace

Needs::Needs(const RunRecord& run, const Ensembles& ensembles, const Point& point, double wall_per_cpu) {
  const TargetStatus status(run.target, point);
  const Result& result = *point.find(run.target.result);
  const SweepCosts costs = sweep_costs(ensembles, wall_per_cpu);
  spent_ = point.cpu_seconds * wall_per_cpu;
  foreseeable_ = has_a_known_error(run.target, status) && all_have_a_signal(point) && all_are_known(costs);

  for (const auto& [name, chains] : ensembles) {
    const EnsembleSummary& summary = point.ensembles.at(name);
    const SweepCost& cost = costs.at(name);
    const auto sweeps = static_cast<double>(summary.sweeps);
    needs_.push_back({.chains = &chains, .cost = cost, .sweeps = sweeps, .startup = startup_seconds(chains, cost)});
    sources_.push_back({.cost = cost.measuring,
                        .sweeps = sweeps,
                        .least = least_sweeps(status, result, name, summary),
                        .most = sweeps + room_for_sweeps(run, chains),
                        .variances = variances_from(run.target, status, result, name)});
  }
  set_goals(run.target, point);

  const bool has_time_to_spare = !run.target.stops() && run.sweeps > 0 && seconds() == 0;
  if (has_time_to_spare) aim_at_the_ceiling();
}

void Needs::set_goals(const Target& target, const Point& point) {
  const Allocation allocation(sources_);
  const std::vector<double> goals = target.stops() ? allocation.to_meet() : allocation.within(kInfinity);
  for (std::size_t k = 0; k < needs_.size(); ++k) {
    EnsembleNeed& need = needs_[k];
    need.goal = need.sweeps;
    if (goals[k] > need.sweeps) need.goal = std::min(std::max(goals[k], kLeastGrowth * need.sweeps), sources_[k].most);

    const double tau = point.ensembles.at(need.chains->front()->id.ensemble).slowest_tau;
    need.most_replicas = std::floor(need.goal / (kLengthMargin * rules::SHORT_RUN_IN_TAUS * tau));
  }
}

void Needs::aim_at_the_ceiling() {
  for (std::size_t k = 0; k < needs_.size(); ++k) needs_[k].goal = sources_[k].least = sources_[k].most;
}

double Needs::seconds() const {
  double sum = 0;
  for (const EnsembleNeed& need : needs_) sum += need.seconds();
  return sum;
}

void Needs::limit_to(double seconds) {
  const std::vector<double> sweeps = Allocation(sources_).within(seconds);
  for (std::size_t k = 0; k < needs_.size(); ++k) {
    EnsembleNeed& need = needs_[k];
    if (sweeps[k] >= need.goal) continue;
    need.most_replicas = std::floor(need.most_replicas * sweeps[k] / need.goal);
    need.goal = sweeps[k];
  }
}

std::vector<double> Needs::after(double seconds) const {
  const bool finishes = seconds >= this->seconds();
  std::vector<Allocation::Source> sources = sources_;
  for (std::size_t k = 0; k < needs_.size(); ++k) {
    const EnsembleNeed& need = needs_[k];
    const bool must_grow = sources[k].least > need.sweeps;
    const double trusted = must_grow ? std::max(kMostGrowth * need.sweeps, kFirstSweeps * need.replicas()) : need.goal;
    sources[k].least = std::min(finishes ? need.goal : sources[k].least, trusted);
    sources[k].most = need.goal;
  }
  return Allocation(sources).within(seconds);
}

}  // namespace dualym
