// How large a sector is, found before any of it is built.
#pragma once

#include <functional>
#include <optional>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

struct SectorSize {
  double states = 0;
  double blocks = 0;
  double least_states = 0;  ///< those that have the least K

  // Of a Basis, which keeps one of each set of states that translations take into one another.
  double kept_states = 0;  ///< at most
  double kept_blocks = 0;
  double folded_states = 0;  ///< all those of the kept blocks that a translation keeps
  // In the rows of the kept states: from a sample, with a margin.
  double hops = 0;
  double elements = 0;

  double table_bytes = 0;  ///< of the SiteTable, once it has met every state of a site
  bool is_counted = true;  ///< or else some of these are 0, and the others are estimates that err on the low side
};

struct SizeLimits {
  double most_states;
  /// A sector for which this holds need not be counted.
  std::function<bool(const SectorSize&)> is_too_large;
};

/// Nothing if it has over the most states. Both limits are told at once, unless it is a close call.
std::optional<SectorSize> measure_sector(const Lattice& lattice, const Sector& sector, const Shape& periods, int top,
                                         int level, const SizeLimits& limits);

}  // namespace dualym::hamiltonian
