#include "dualym/engine/chain/standing.hpp"

#include <algorithm>
#include <cmath>

namespace dualym {
namespace {

/// The CPU seconds that a beta's frozen or signless ensembles get, before the run gives up on them.
constexpr double kPatience = 10;
/// A sign that is within this of zero, at 3 sigma, would multiply the time by hundreds at the least.
constexpr double kHopelessSign = 0.05;
/// A withheld entry gives no hint of what it needs, but no error worth asking for is over this share of its signal.
constexpr double kLoosestShare = 0.05;

bool is_signless(const EnsembleSummary& ensemble) {
  const auto has = [&](const char* code) { return has_code(ensemble.findings, code); };
  if (has("dense-phase")) return has("no-signal") || has("drift") || has("replicas-disagree");
  return has("no-signal") && ensemble.sign.error() < kHopelessSign;
}

}  // namespace

Standing::Standing(const Target& target, const Point& point) {
  double stuck_seconds = 0;
  for (const auto& [name, ensemble] : point.ensembles) {
    if (is_signless(ensemble) || has_code(ensemble.findings, "frozen")) stuck_seconds += ensemble.cpu_seconds;
  }
  for (const auto& [name, ensemble] : point.ensembles) {
    if (stuck_seconds >= kPatience && is_signless(ensemble)) signless = name;
    const bool left_frozen = stuck_seconds >= kPatience && has_code(ensemble.findings, "frozen");
    if (ensemble.growth() > 0 && !left_frozen) growths[name] = ensemble.growth();
  }
  met = growths.empty() && target.stops();
  const Result& result = *point.find(target.result);
  for (int entry = result.observable.hollow ? 1 : 0; entry < result.observable.width(); ++entry) {
    const Estimate& value = result.values[entry];
    const bool withheld = std::isnan(value.mean) && !result.underflows.contains(entry);
    if (!target.covers(result.observable, entry) || (std::isnan(value.sigma) && !withheld)) continue;
    const double size = std::abs(value.mean);
    const double share = target.kind == Target::kRelative ? target.error : 1;
    double growth = 0;
    if (withheld) {
      growth = std::pow(2 * std::min(share, kLoosestShare), -2);
    } else {
      const double allowed = target.kind == Target::kAbsolute ? target.error : share * std::max(size, value.sigma);
      excess[entry] = value.sigma > 0 ? value.error() / allowed : 0;
      if (worst < 0 || excess[entry] > excess[worst]) worst = entry;
      if (target.kind == Target::kRelative && size < value.error())
        growth = std::max(1.0, std::pow(value.error() / (share * (size + value.error())), 2));
    }
    if (growth > least_growth && target.kind != Target::kAny) std::tie(faint, least_growth) = std::pair{entry, growth};
  }
  if (target.kind != Target::kAny) met = met && faint < 0 && worst >= 0 && excess[worst] <= 1;
}

bool is_complete(const RunRecord& run, const std::vector<Point>& points) {
  if (run.target.stops())
    return std::ranges::all_of(points, [&](const Point& point) { return Standing(run.target, point).met; });
  return run.sweeps > 0 &&
         std::ranges::all_of(run.chains, [&](const ChainRecord& chain) { return chain.bins.sweeps() >= run.sweeps; });
}

}  // namespace dualym
