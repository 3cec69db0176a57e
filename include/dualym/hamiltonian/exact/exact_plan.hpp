// The sectors that a command solves, each counted and held against the memory before any is built.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/exact/bases/sector_size.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

struct PlannedSector {
  int top;       ///< twice j_max
  int distance;  ///< of its pair of charges, as sector_at() takes it
  Sector sector;
  SectorSize size;
  double bytes;

  /// Empty in the model's own sector, and otherwise as in "with a pair at distance 2".
  [[nodiscard]] std::string pair_in_words() const;
  /// As in "cutoff 1/2: 847 states, in about 1 MiB".
  [[nodiscard]] std::string describe() const;
};

// Both throw InputError for a sector that is too large, and name the run that samples it.

/// For every cut-off. They are solved one at a time, so each may take all the memory.
std::vector<PlannedSector> plan_solution(const Settings& settings, double memory);
/// For --matrix.
PlannedSector plan_matrix(const Settings& settings, double memory);

}  // namespace dualym::hamiltonian
