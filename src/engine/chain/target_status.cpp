#include "dualym/engine/chain/target_status.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// The CPU seconds that a point's frozen or signless ensembles get, before the run gives up on them.
constexpr double kPatience = 10;
/// A withheld entry gives no hint of what it needs, but no error worth asking for is over this share of its signal.
constexpr double kLoosestShare = 0.05;

bool is_signless(const EnsembleSummary& ensemble) {
  const auto has = [&](const Wording& kind) { return has_code(ensemble.findings, kind); };
  if (std::ranges::any_of(ensemble.findings, &Finding::trapped))
    return has(rules::NO_SIGNAL) || has(rules::DRIFT) || has(rules::DISAGREE);
  return has(rules::NO_SIGNAL) && ensemble.sign.error() < kHopelessSign;
}

bool is_frozen(const EnsembleSummary& ensemble) { return has_code(ensemble.findings, rules::FROZEN); }

bool is_out_of_patience(const Point& point) {
  double seconds = 0;
  for (const auto& [name, ensemble] : point.ensembles) {
    if (is_signless(ensemble) || is_frozen(ensemble)) seconds += ensemble.cpu_seconds;
  }
  return seconds >= kPatience;
}

/// Of the mean.
double allowed_share(const Target& target) { return target.kind == Target::kRelative ? target.error : 1; }

double allowed_error(const Target& target, const Estimate& value) {
  if (target.kind == Target::kAbsolute) return target.error;
  return allowed_share(target) * std::max(std::abs(value.mean), value.sigma);
}

/// Even if the true value is at the far end of the error bar.
double least_growth_of_a_zero(const Target& target, const Estimate& value) {
  const double largest = std::abs(value.mean) + value.error();
  return std::max(1.0, std::pow(value.error() / (target.error * largest), 2));
}

}  // namespace

TargetStatus::TargetStatus(const Target& target, const Point& point) {
  judge_ensembles(point);
  warns_of_length = !growths.empty();
  const Result& result = *point.find(target.result);
  for (int entry = result.observable.hollow ? 1 : 0; entry < result.observable.width(); ++entry) {
    if (target.covers(result.observable, entry)) judge_entry(target, result, entry);
  }
  if (target.stops()) ask_for_enough_blocks(result, point);
  const bool precise_enough = target.kind == Target::kAny || (!unresolved && worst && worst_excess() <= 1);
  met = target.stops() && growths.empty() && precise_enough;
}

void TargetStatus::judge_ensembles(const Point& point) {
  const bool out_of_patience = is_out_of_patience(point);
  for (const auto& [name, ensemble] : point.ensembles) {
    if (out_of_patience && is_signless(ensemble)) signless = name;
    const bool left_frozen = out_of_patience && is_frozen(ensemble);
    if (ensemble.growth() > 0 && !left_frozen) growths[name] = ensemble.growth();
  }
}

// The sigma of a few blocks scatters, and a run that may stop at any look would stop where it happens to be small.
void TargetStatus::ask_for_enough_blocks(const Result& result, const Point& point) {
  for (const auto& [name, ensemble] : point.ensembles) {
    double taus = ensemble.least_taus;
    if (const auto shares = result.shares.find(name); shares != result.shares.end()) {
      for (const auto& [entry, ignored] : excess)
        taus = std::fmax(taus, rules::TRUSTED_RUN_IN_TAUS * shares->second[entry]);
    }
    const double growth = taus * ensemble.slowest_tau / static_cast<double>(ensemble.sweeps);
    if (growth > 1 && ensemble.sweeps > 0 && !is_frozen(ensemble)) growths[name] = std::max(growths[name], growth);
  }
}

void TargetStatus::judge_entry(const Target& target, const Result& result, int entry) {
  const Estimate& value = result.values[entry];
  const bool withheld = std::isnan(value.mean) && !result.underflows.contains(entry);
  if (withheld) return note_unresolved(target, entry, std::pow(2 * std::min(allowed_share(target), kLoosestShare), -2));
  if (std::isnan(value.sigma)) return;

  excess[entry] = value.sigma > 0 ? value.error() / allowed_error(target, value) : 0;
  if (!worst || excess[entry] > worst_excess()) worst = entry;
  if (target.kind == Target::kRelative && std::abs(value.mean) < value.error())
    note_unresolved(target, entry, least_growth_of_a_zero(target, value));
}

void TargetStatus::note_unresolved(const Target& target, int entry, double growth) {
  if (target.kind == Target::kAny) return;
  if (!unresolved || growth > unresolved->least_growth) unresolved = {.entry = entry, .least_growth = growth};
}

bool is_complete(const RunRecord& run, const std::vector<Point>& points) {
  if (run.target.stops())
    return std::ranges::all_of(points, [&](const Point& point) { return TargetStatus(run.target, point).met; });
  return run.sweeps > 0 &&
         std::ranges::all_of(run.chains, [&](const ChainRecord& chain) { return chain.bins.sweeps() >= run.sweeps; });
}

}  // namespace dualym
