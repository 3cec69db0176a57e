// Finds the loops of a graph that are light, but that can only be built out of heavier plaquettes.
//
// The rim of two squares is one, if the link between them has a large factor. It may weigh much in the ensemble, and
// the moves of plaquettes would still never meet it.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

struct HiddenLoop {
  double loop;             ///< its K
  double plaquette;        ///< the K of a spin 1/2 round that; no sum of much lighter ones makes the loop
  std::vector<int> links;  ///< empty if it stands for more loops than can be listed
  int two_j = 1;           ///< H keeps the parity of the flux round a hole, so a single loop there has spin 1
};

/// For each class of plaquettes of about one weight, the lightest of each kind that it hides. Any other is a sum of
/// these and of plaquettes, none of which is heavier than itself.
std::vector<HiddenLoop> hidden_loops(const Lattice& lattice);

}  // namespace dualym::hamiltonian
