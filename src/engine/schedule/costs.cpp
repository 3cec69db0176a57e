#include "dualym/engine/schedule/costs.hpp"

#include <algorithm>

namespace dualym {

double SweepCost::to_reach(const ChainRecord& chain, double sweeps) const {
  const auto done = static_cast<double>(chain.sweeps_done);
  const auto start = static_cast<double>(chain.method.thermalization);
  return std::max(0.0, std::min(start, sweeps) - done) * thermalizing +
         std::max(0.0, sweeps - std::max(start, done)) * measuring;
}

std::map<std::string, SweepCost> sweep_costs(const Ensembles& ensembles, double pace) {
  constexpr double kFirstGuess = 1e-3;
  std::map<std::string, SweepCost> costs;
  std::map<std::string, RatioSum> dearer;  // by family: a measured sweep over one of thermalization
  RatioSum usual;
  for (const auto& [name, chains] : ensembles) {
    RatioSum early;
    RatioSum late;
    for (const ChainRecord* chain : chains) {
      const std::int64_t first = std::min(chain->sweeps_done, chain->method.thermalization);
      early += {chain->thermalization_seconds, static_cast<double>(first)};
      late += {chain->cpu_seconds - chain->thermalization_seconds, static_cast<double>(chain->sweeps_done - first)};
    }
    SweepCost& cost = costs[name] = {pace * early.top / std::max(early.bottom, 1.0),
                                     pace * late.top / std::max(late.bottom, 1.0), late.top > 0 && late.bottom > 0};
    if (cost.thermalizing <= 0) cost.thermalizing = cost.measuring;
    if (cost.known) dearer[chains.front()->family] += {cost.measuring, cost.thermalizing};
    if (cost.thermalizing > 0) usual += {cost.thermalizing, 1};
  }
  for (auto& [name, cost] : costs) {
    if (cost.known) continue;
    if (cost.thermalizing <= 0) cost.thermalizing = usual.bottom > 0 ? usual.ratio() : kFirstGuess;
    const RatioSum& factor = dearer[ensembles.at(name).front()->family];
    cost.known = factor.bottom > 0;
    cost.measuring = std::max(cost.measuring, cost.thermalizing * (cost.known ? factor.ratio() : 1));
  }
  return costs;
}

}  // namespace dualym
