// Finds the light cycles of a graph that are no sum of its light plaquettes.
#pragma once

#include <cstdint>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// Links that meet each site evenly.
struct Cycle {
  using Mark = std::uint64_t;

  std::vector<int> links;  ///< in rising order
  /// Tells the holes and the heavy plaquettes that it goes round. Cycles of one *kind* have the same.
  Mark gaps = 0;
  Mark holes = 0;

  Cycle& operator+=(const Cycle& other);
  /// The K of a flux along it.
  [[nodiscard]] double electric(const Lattice& lattice, int two_j = 1) const;
};

struct LightCycles {
  std::vector<Cycle> rising;  ///< the lightest of each kind
  double lightest_left_out;   ///< of the kinds that were too many, with a cycle round a hole counted twice
};

/// Cycles and plaquettes are light if their K is under the bound.
LightCycles light_cycles(const Lattice& lattice, double bound);

/// Each cycle that goes round a hole is joined by lighter ones that undo that, or else is left out.
std::vector<Cycle> sums_round_no_hole(const std::vector<Cycle>& rising);

}  // namespace dualym::hamiltonian
