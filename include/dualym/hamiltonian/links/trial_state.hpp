// The state on which the open ends of time stand: the exponential of a sum of the plaquettes' traces.
//
// It is gauge invariant and positive, and no flux winds in it. Any factors give the right ground state, and good ones
// give it soon and with little noise.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/setting.hpp"

namespace dualym::hamiltonian {

/// By plaquette, the factor of its tr U.
std::vector<double> trial_factors(const Lattice& lattice, const Setting& setting);

}  // namespace dualym::hamiltonian
