// The links and the plaquettes that a sector's symmetries make equal.
#pragma once

#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// The members of each orbit, in rising order. The orbits are in the order of their first members.
using Partition = std::vector<std::vector<int>>;

/// Under the shifts, rotations and reflections that keep a regular lattice, the charges and the windings. No symmetry
/// of another graph is known, so there each orbit has one member.
struct SymmetryOrbits {
  SymmetryOrbits(const Lattice& lattice, const Sector& sector);

  Partition of_links;
  Partition of_plaquettes;
};

/// The linear parts of those symmetries, on a regular lattice.
std::vector<Rotation> rotations_of(const Lattice& lattice, const Sector& sector);

}  // namespace dualym::hamiltonian
