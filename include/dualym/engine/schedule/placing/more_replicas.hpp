// A chain is serial, so an ensemble needs a replica for each team that its share of the work comes to.
#pragma once

#include <cstddef>

#include "dualym/engine/schedule/placing/demand.hpp"

namespace dualym {

/// Adds those that pay, up to `most_chains` in the run. True if it added any, and `needs` is then no longer valid.
bool add_useful_replicas(RunRecord& run, const OpenNeeds& needs, int teams, std::size_t most_chains);

}  // namespace dualym
