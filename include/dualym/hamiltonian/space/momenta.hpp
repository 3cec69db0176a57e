// The translations that keep a sector, and the momenta that follow from them.
//
// A shift is a Place, in cells. So is a momentum, in units of 2 pi over each period. Both are numbered as the cells of
// a box, the periods, which has the extent 1 in every direction without a translation.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

using Momentum = Place;

/// A graph has no known translation, and static charges leave none.
Shape periods_of(const Lattice& lattice, const Sector& sector);
Shape periods_of(const Model& model);
inline const Shape kNoPeriods{};

/// The same shift or momentum, inside the periods.
Place wrapped(const Shape& periods, Place x);
/// Whether its waves are real, so that it is its own opposite.
bool is_real(const Shape& periods, const Momentum& momentum);
/// exp(i k x), which is exact if it is real.
std::complex<double> wave_at(const Shape& periods, const Momentum& momentum, const Place& shift);

/// Momenta that a symmetry or the reversal of time takes into one another, so that they have the same levels.
using MomentumStar = std::vector<Momentum>;
/// Of all the momenta. The first is that of the momentum 0.
std::vector<MomentumStar> stars_of(const Lattice& lattice, const Sector& sector);
/// One of each two that are opposite.
std::vector<Momentum> without_opposites(const Shape& periods, MomentumStar star);

/// Those of `dispersion`. Of a momentum and its opposite it lists one, and on a square lattice no mirror image either.
std::vector<Momentum> listed_momenta(const Model& model);
/// As in 2_1.
std::string label_of(const Momentum& momentum, int dimensions);

}  // namespace dualym::hamiltonian
