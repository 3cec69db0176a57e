// The warnings that follow from any series. A sampler adds those of its physics.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/statistics/analysis.hpp"
#include "dualym/engine/statistics/finding.hpp"
#include "dualym/engine/support/fields.hpp"

namespace dualym {

/// What the warnings need to know beyond the bins.
struct Circumstances {
  /// For each replica, the sweeps before its first bin in use.
  std::vector<std::int64_t> thermalizations;
  bool discarded = false;  ///< some measured sweeps are left out
  int shared_starts = 0;   ///< replicas that started from one stored state
  std::int64_t accepted_moves = 0;
  bool chosen_blocks = false;        ///< by the user
  bool measures_the_target = false;  ///< the run stops itself on one of these observables
  NamedValues fallback;              ///< the options of a run that has a sign, and moves
};

Findings find_warnings(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances);

/// `few-moves`. `moves` says which, as in "cube moves".
Finding few_moves(std::int64_t accepted, std::int64_t wanted, const std::string& moves);

}  // namespace dualym
