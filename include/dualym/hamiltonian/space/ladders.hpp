// Rows along which thermal excitations come in pairs that then drift apart.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// Any two rungs, with the sides between them, make closed loops that bound some plaquettes.
///
///     +--side--+--side--+--side--+
///    rung     rung     rung     rung
///     +--side--+--side--+--side--+
struct Ladder {
  std::vector<std::vector<int>> rungs;  ///< the links of each
  std::vector<std::vector<int>> sides;  ///< from each rung to the next; a closed ladder has as many as rungs
};

/// The long rows of plaquettes in the directions of the sector's string. A rung is a kink in that string.
std::vector<Ladder> ladders_of_kinks(const Lattice& lattice, const Sector& sector);

/// The planes that wrap a period and are longer than that. A rung is a loop round it, and there are no sides.
std::vector<Ladder> ladders_of_loops(const Lattice& lattice);

}  // namespace dualym::hamiltonian
