#include "dualym/engine/schedule/needs.hpp"

#include <algorithm>
#include <cmath>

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

}  // namespace

Needs::Needs(const RunRecord& run, const Ensembles& ensembles, const Point& point, double pace) {
  const Standing standing(run.target, point);
  const Result& result = *point.find(run.target.result);
  const std::map<std::string, SweepCost> costs = sweep_costs(ensembles, pace);
  foreseeable_ = standing.faint < 0 && (standing.worst >= 0 || run.target.kind == Target::kAny);
  for (const auto& [name, chains] : ensembles) {
    const EnsembleSummary& summary = point.ensembles.at(name);
    Share& share = shares_.emplace_back(Share{&name, &chains, costs.at(name), static_cast<double>(summary.sweeps)});
    Allocation::Source& source =
        sources_.emplace_back(Allocation::Source{share.cost.measuring, share.sweeps, share.sweeps, share.sweeps});
    for (const ChainRecord* chain : chains) {
      const std::int64_t start = chain->method.thermalization + chain->discard;
      share.startup += share.cost.to_reach(*chain, static_cast<double>(start));
      const std::int64_t left = chain->method.thermalization + run.sweeps - std::max(start, chain->sweeps_done);
      source.most += run.sweeps > 0 ? static_cast<double>(std::max<std::int64_t>(left, 0)) : 1e18;
    }
    const auto found = result.shares.find(name);
    if (standing.growths.contains(name)) {
      source.least =
          std::max(share.sweeps * standing.growths.at(name) * kLengthMargin, kFirstSweeps * summary.replicas);
    } else if (standing.growths.empty() && standing.faint >= 0 && found != result.shares.end()) {
      source.least = 2 * share.sweeps;
    }
    foreseeable_ = foreseeable_ && share.cost.known && summary.sweeps > 0 && !has_code(summary.findings, "no-signal");
    for (const auto& [entry, excess] : standing.excess) {
      const bool counts = found != result.shares.end() && run.target.kind != Target::kAny;
      // With no error to reach, the ensembles are shared out as for half of today's.
      const double over = run.target.stops() ? excess : 2 * excess / standing.excess.at(standing.worst);
      const double margin = standing.excess.at(standing.worst) > 1 ? kVarianceMargin : 1;
      source.variances.push_back(counts && over > 0 ? margin * over * over * found->second[entry] : 0);
    }
  }
  const Allocation allocation(sources_);
  const std::vector<double> goals = run.target.stops() ? allocation.to_meet() : allocation.within(1e30);
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    Share& share = shares_[k];
    share.goal = goals[k] > share.sweeps ? std::min(std::max(goals[k], kLeastGrowth * share.sweeps), sources_[k].most)
                                         : share.sweeps;
    const double length = kLengthMargin * rules::SHORT_RUN_IN_TAUS * point.ensembles.at(*share.name).slowest_tau;
    share.most_replicas = static_cast<int>(std::min(share.goal / length, 1e9));
  }
  // With no error to reach, time that the target cannot use brings the others to the ceiling.
  if (run.target.stops() || run.sweeps == 0 || seconds() > 0) return;
  for (std::size_t k = 0; k < shares_.size(); ++k) shares_[k].goal = sources_[k].least = sources_[k].most;
}

double Needs::seconds() const {
  double sum = 0;
  for (const Share& share : shares_) sum += share.seconds_to(share.goal);
  return sum;
}

void Needs::limit_to(double seconds) {
  const std::vector<double> sweeps = Allocation(sources_).within(seconds);
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    Share& share = shares_[k];
    if (sweeps[k] >= share.goal) continue;
    share.most_replicas = static_cast<int>(share.most_replicas * sweeps[k] / share.goal);
    share.goal = sweeps[k];
  }
}

std::vector<double> Needs::after(double seconds) const {
  std::vector<Allocation::Source> sources = sources_;
  for (std::size_t k = 0; k < shares_.size(); ++k) {
    const Share& share = shares_[k];
    sources[k].most = share.goal;
    const double trusted =
        std::max(kMostGrowth * share.sweeps, kFirstSweeps * static_cast<double>(share.chains->size()));
    sources[k].least = std::min(seconds >= this->seconds() ? share.goal : sources[k].least,
                                sources[k].least > share.sweeps ? trusted : share.goal);
  }
  return Allocation(sources).within(seconds);
}

bool choose_discards(RunRecord& run, const Ensembles& ensembles, const Point& point) {
  bool changed = false;
  for (const auto& [name, summary] : point.ensembles) {
    if (!summary.starts_badly()) continue;
    const Ensembles one{{name, ensembles.at(name)}};
    std::optional<std::int64_t> discard = discard_that_cures(run, one, summary.discard, true);
    if (!discard) continue;
    // What is left of a drift may be just too small to see.
    if (has_code(summary.findings, "drift")) discard = discard_that_cures(run, one, *discard, true).value_or(*discard);
    for (const ChainRecord* chain : ensembles.at(name)) run.chains[chain - run.chains.data()].discard = *discard;
    changed = true;
  }
  return changed;
}

}  // namespace dualym
