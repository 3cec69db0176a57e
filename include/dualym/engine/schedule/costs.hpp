#pragma once

#include <map>

#include "dualym/engine/chain/ensemble.hpp"

namespace dualym {

/// The seconds that a team takes for a sweep of one ensemble.
struct SweepCost {
  double thermalizing = 0;
  double measuring = 0;
  bool known = false;  ///< the second was measured, here or in an ensemble of the same family and beta

  /// To bring a chain to this many sweeps, thermalization included.
  [[nodiscard]] double to_reach(const ChainRecord& chain, double sweeps) const;
};

/// From the chains' CPU times, each of whose seconds takes a team `pace`. An ensemble with none borrows from others.
std::map<std::string, SweepCost> sweep_costs(const Ensembles& ensembles, double pace);

}  // namespace dualym
