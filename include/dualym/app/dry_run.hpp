#pragma once

#include <string>

#include "dualym/engine/schedule/job_plan.hpp"

namespace dualym {

/// What --dry-run prints: the options as a parameter file would give them, the plan, and the time if that can be told.
std::string describe_dry_run(const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
                             const RunRecord& run, bool resuming);

}  // namespace dualym
