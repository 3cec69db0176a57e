// What sweeps cost, from the time that they have taken.
#pragma once

#include <map>
#include <string>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/ensemble.hpp"

namespace dualym {

/// The seconds that a team takes for a sweep of one ensemble.
struct SweepCost {
  double thermalizing = 0;
  double measuring = 0;
  bool known = false;  ///< the second was measured, here or in an ensemble of the same family and point

  /// To bring a chain to this many sweeps, thermalization included.
  [[nodiscard]] double to_reach(const ChainRecord& chain, double sweeps) const;
};
using SweepCosts = std::map<std::string, SweepCost>;

/// By ensemble. `wall_per_cpu` is a team's time for each CPU second of a chain. An ensemble that has made no sweep
/// borrows from others.
SweepCosts sweep_costs(const Ensembles& ensembles, double wall_per_cpu);

}  // namespace dualym
