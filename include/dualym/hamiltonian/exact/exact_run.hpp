// Exact values as a run whose results are constants, so that every reader of result files takes them.
#pragma once

#include <cstddef>
#include <vector>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/exact/exact_plan.hpp"

namespace dualym::hamiltonian {

inline constexpr const char* kExactAlgorithm = "exact";

/// Where a solution fails, its values are undefined, the point has a warning, and the others go on.
RunRecord exact_run(const Settings& settings, const std::vector<PlannedSector>& sectors, const Resources& resources);

/// The number of points at which that happened.
std::size_t failed_points(const RunRecord& run);

}  // namespace dualym::hamiltonian
