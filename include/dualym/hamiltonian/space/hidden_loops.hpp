// Finds the loops of a graph that are light, but that the moves can only build out of heavier plaquettes.
//
// The rim of two squares is one, if the link between them has a large factor. It may weigh much in the ensemble, and
// still never be met.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// Both are the K of a flux of spin 1/2.
struct HiddenLoop {
  double loop;
  double plaquette;  ///< no sum of much lighter ones makes that loop
};

/// The lightest, for each class of plaquettes of about one weight.
std::vector<HiddenLoop> hidden_loops(const Lattice& lattice);

}  // namespace dualym::hamiltonian
