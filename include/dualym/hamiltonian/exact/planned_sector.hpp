// One sector that a command solves, with its size and the memory that it will take.
#pragma once

#include <string>

#include "dualym/hamiltonian/exact/bases/sector_size.hpp"
#include "dualym/hamiltonian/exact/operators/magnetic_rows.hpp"
#include "dualym/hamiltonian/exact/solvers/threads.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// What a command may use.
struct Resources {
  double memory;
  Threads threads;
};

struct PlannedSector {
  int top;       ///< twice j_max
  int distance;  ///< of its pair of charges, as sector_at() takes it
  Sector sector;
  SectorSize size;
  Storage storage = Storage::kElements;
  double bytes = 0;

  /// Empty in the model's own sector, and otherwise as in "with a pair at distance 2".
  [[nodiscard]] std::string pair_in_words() const;
  /// As in "cutoff 1/2: 847 states, in about 1 MiB".
  [[nodiscard]] std::string describe() const;
};

}  // namespace dualym::hamiltonian
