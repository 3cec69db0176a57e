// How a lattice lies in a surface, which a deformed algebra must know.
#pragma once

#include <array>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// By link, its legs at its two sites, such that each site's legs go round it. On an edge of the surface they run from
/// one side of that to the other, so a charge's leg points outside. Throws InputError if there is no such order.
std::vector<std::array<int, 2>> legs_round_the_sites(const Lattice& lattice);

}  // namespace dualym::hamiltonian
