// Brings the runs of formats 1 and 2 up to date.
#pragma once

#include "dualym/engine/chain/run.hpp"

namespace dualym::euclidean {

/// Fills in what formats 1 and 2 lack. Their ensembles get the former recipe's definitions, where that has the very
/// formulas that were stored. Elsewhere they get none, and the run cannot resume.
void migrate_to_format_3(RunRecord& run);

}  // namespace dualym::euclidean
