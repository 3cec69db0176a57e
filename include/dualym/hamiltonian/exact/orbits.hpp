// The links and plaquettes that a sector's symmetries make equal.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// For each link and plaquette, the lowest into which it is turned by a shift, a reflection or an exchange of axes that
/// keeps the lattice, the charges and the windings.
struct Orbits {
  /// `spins` are those of any state of the sector.
  Orbits(const Lattice& lattice, const Sector& sector, const std::vector<int>& spins);

  std::vector<int> of_links;
  std::vector<int> of_plaquettes;
};

/// Gives each entry the mean of its orbit. Throws std::runtime_error if that changes one by more than rounding can.
void symmetrize(const std::vector<int>& orbits, std::vector<double>& map);

}  // namespace dualym::hamiltonian
