// A point's recipe as a run holds it, and how the run takes on another.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/run.hpp"

namespace dualym {

Recipe recipe_of(const RunRecord& run, const Couplings& point);

/// The CPU time after which the chains that it restarts would have some data again.
double seconds_to_restart(const RunRecord& run, const Couplings& point, const BetterRecipe& better);

/// The recipe has the same ensembles. The chains of those that it defines otherwise start again, and are returned.
std::vector<ChainId> restart_with(RunRecord& run, const Couplings& point, const Recipe& recipe);

/// For a merge. Chains that count for their ensemble in the pool take its definition. The others are dropped, and the
/// names of their ensembles are returned.
std::vector<std::string> join_pool(RunRecord& run, const Algorithm& algorithm, const Couplings& point,
                                   const Recipe& pooled);

}  // namespace dualym
