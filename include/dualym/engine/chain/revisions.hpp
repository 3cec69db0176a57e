// Runs whose samplers were of other revisions: how they resume, and how they are brought to one shape.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/run.hpp"

namespace dualym {

/// Takes on the moves and the state of today's samplers, by name. The run keeps its own observables.
/// Returns what the user should know of that. Throws InputError if those samplers cannot go on with it.
std::vector<std::string> adopt_samplers(RunRecord& run, const Design& today);

/// Gives one family these observables and these moves. A move that it lacked has counts of zero.
void reshape_family(RunRecord& run, const std::string& family, const Schema& schema,
                    const std::vector<std::string>& moves);

/// Drops the formulas, and the derived results, that rest on an observable which its family lacks. Drops the results
/// that some point does not define too.
void drop_unfounded_results(RunRecord& run);

}  // namespace dualym
