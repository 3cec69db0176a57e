// The options of a run that resumes: those that must agree with its file, and those that it takes from there.
#pragma once

#include <string>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// Throws InputError if the options ask for another run, or for less than this one has.
void check_resumable(const RunRecord& run, const GivenOptions& given);

/// Fills in the options that were not given, from the run in this file.
void take_stored_options(const RunRecord& run, const std::string& file, GivenOptions& given);

/// With its relative paths starting from the folder of this file, as a run's record has them.
AnyModel model_beside(const Settings& settings, const std::string& file);

}  // namespace dualym
