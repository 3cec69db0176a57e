// The sectors that a command solves, each counted and held against the memory before any is built.
#pragma once

#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/exact/planned_sector.hpp"

namespace dualym::hamiltonian {

// Both throw InputError for a sector that is too large, and name the run that samples it.

/// For every cut-off. They are solved one at a time, so each may take all the memory.
std::vector<PlannedSector> plan_solution(const Settings& settings, const Resources& resources);
/// For --matrix.
PlannedSector plan_matrix(const Settings& settings, const Resources& resources);

}  // namespace dualym::hamiltonian
