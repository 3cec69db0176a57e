// The invariant tensors of one site, and what a plaquette does to them.
//
// A basis tensor couples the legs one after another with Clebsch-Gordan coefficients. Its labels are twice the spins of
// the first leg, the first two, and so on up to all seven, which is 0.
#pragma once

#include <array>
#include <vector>

#include "dualym/hamiltonian/space/turn.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {

/// Twice the spin of each leg.
using LegSpins = std::array<int, kLegs>;
using Labels = std::array<int, kLegs>;

/// In rising order of the labels.
std::vector<Labels> intertwiners(const LegSpins& legs, const Algebra& algebra);

/// The corner matrix, row by row, from the tensors of `before` to those of `after`. These differ by 1/2 in the legs
/// a < b. It joins a spin 1/2 to each of the two, and contracts those with the antisymmetric tensor. An element of
/// tr U_p is the product of those of its corners, times the plaquette's sign. At a level, the two legs must be
/// neighbours: every leg between them, or else every other one, must be absent.
std::vector<double> corner_matrix(const LegSpins& before, const LegSpins& after, int a, int b, Algebra& algebra);

}  // namespace dualym::hamiltonian
