#include "dualym/engine/schedule/steering/costs.hpp"

#include <algorithm>
#include <cstdint>

namespace dualym {
namespace {

constexpr double kFirstGuess = 1e-3;

SweepCost measured_cost(const Siblings& chains, double wall_per_cpu) {
  RatioSum early;  // seconds over sweeps
  RatioSum late;
  for (const ChainRecord* chain : chains) {
    if (chain->sweeps_done == 0 && !chain->has_state) continue;  // its time went into a start that was given up
    const std::int64_t first = std::min(chain->sweeps_done, chain->thermalization);
    early += {chain->thermalization_seconds, static_cast<double>(first)};
    late += {chain->cpu_seconds - chain->thermalization_seconds, static_cast<double>(chain->sweeps_done - first)};
  }
  const auto each = [&](const RatioSum& sum) { return wall_per_cpu * sum.top / std::max(sum.bottom, 1.0); };
  return {.thermalizing = early.top > 0 ? each(early) : each(late),
          .measuring = each(late),
          .known = late.top > 0 && late.bottom > 0};
}

double usual_thermalizing_cost(const SweepCosts& costs) {
  RatioSum mean;
  for (const auto& [name, cost] : costs) {
    if (cost.thermalizing > 0) mean += {cost.thermalizing, 1};
  }
  return mean.bottom > 0 ? mean.ratio() : kFirstGuess;
}

/// By family, where it is known: the cost of a measured sweep over one of thermalization.
std::map<std::string, RatioSum> measuring_factors(const Ensembles& ensembles, const SweepCosts& costs) {
  std::map<std::string, RatioSum> factors;
  for (const auto& [name, cost] : costs) {
    if (cost.known) factors[ensembles.at(name).front()->family] += {cost.measuring, cost.thermalizing};
  }
  return factors;
}

}  // namespace

double SweepCost::to_reach(const ChainRecord& chain, double sweeps) const {
  const auto done = static_cast<double>(chain.sweeps_done);
  const auto start = static_cast<double>(chain.thermalization);
  return std::max(0.0, std::min(start, sweeps) - done) * thermalizing +
         std::max(0.0, sweeps - std::max(start, done)) * measuring;
}

SweepCosts sweep_costs(const Ensembles& ensembles, double wall_per_cpu) {
  SweepCosts costs;
  for (const auto& [name, chains] : ensembles) costs[name] = measured_cost(chains, wall_per_cpu);

  const double usual = usual_thermalizing_cost(costs);
  const std::map<std::string, RatioSum> factors = measuring_factors(ensembles, costs);
  for (auto& [name, cost] : costs) {
    if (cost.known) continue;
    if (cost.thermalizing <= 0) cost.thermalizing = usual;
    const auto factor = factors.find(ensembles.at(name).front()->family);
    cost.known = factor != factors.end();
    cost.measuring = std::max(cost.measuring, cost.thermalizing * (cost.known ? factor->second.ratio() : 1));
  }
  return costs;
}

}  // namespace dualym
