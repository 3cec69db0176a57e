// How large a sector is, found before any of it is built.
#pragma once

#include <optional>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

struct SectorSize {
  double states = 0;
  double blocks = 0;
  double elements = 0;     ///< of W below its diagonal: from a sample of the states, with a margin
  double table_bytes = 0;  ///< of the SiteTable, once it has met every state of a site
};

/// Nothing if it has more states than that, which is told at once unless it is a close call.
std::optional<SectorSize> measure_sector(const Lattice& lattice, const Sector& sector, int top, int level,
                                         double most_states);

}  // namespace dualym::hamiltonian
