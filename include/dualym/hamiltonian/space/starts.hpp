// The states that chains start from. Each is twice the spin of every link.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

using Spins = std::vector<int>;

/// Quantum and thermal fluctuations may favour a state of higher K, by up to about this.
double margin_of_starts(double x, double period);

/// One of the sector's states of least K, or of up to `margin` more. Those of different numbers lie apart.
/// It is empty if none was found, as when the cut-off leaves too little room for a charge's flux.
Spins starting_state(const Lattice& lattice, const Sector& sector, int top, SiteTable& table, int number,
                     double margin);

/// By how much K is higher in the lowest start that lies more than one move from the first. It is infinite if there is
/// none, or if the moves of a string join them all.
double excess_of_a_distant_start(const Lattice& lattice, const Sector& sector, int top, SiteTable& table);

/// Turns a state with no spin over 1/2 into a hot one of the same sector.
void lay_small_loops(const Lattice& lattice, Spins& spins);

}  // namespace dualym::hamiltonian
