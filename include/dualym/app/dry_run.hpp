// --dry-run.
#pragma once

#include <string>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/schedule/placing/job_plan.hpp"

namespace dualym {

/// The options as a parameter file would give them, the plan, and the time if that can be told.
std::string describe_dry_run(const JobPlan& plan, const RunRecord& run, bool resuming);

}  // namespace dualym
