// Two strings that wind round a torus. They may be its lowest excitation, and sums of plaquettes hardly reach them.
#pragma once

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// The factor by which the energies of loops and strings lie under those of two dimensions.
double weakening_of(const Lattice& lattice, const Setting& setting);

/// Their level, from below. It is infinite if there is no period, and at the cut-off 1/2, whose strings stay heavy.
double guessed_winding_pair(const Model& model, const Setting& setting);

/// `faint-states`, if they may lie under this level.
void warn_of_winding_strings(const Model& model, double level, Point& point);

}  // namespace dualym::hamiltonian
