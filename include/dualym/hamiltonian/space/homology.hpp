// The closed surfaces and the holes of any graph, by linear algebra modulo 2.
#pragma once

#include <vector>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// Some of which every closed surface is a sum. They are as small as a bounded search finds. Equally small ones are all
/// there, even if one is the sum of the others, since a move would seldom find that sum.
std::vector<Surface> closed_surfaces(const Lattice& lattice);

/// A set of links for each hole, of which every plaquette has an even number. So H keeps the parity of the flux through
/// it. The boundary of a periodic direction is one.
/// A plaquette whose loop has more K than `heaviest` counts as a hole too.
std::vector<std::vector<int>> seams_of(const Lattice& lattice, double heaviest = kInfinity);

}  // namespace dualym::hamiltonian
