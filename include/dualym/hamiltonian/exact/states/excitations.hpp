// What K reaches from the ground space: the gap, and K's correlator.
#pragma once

#include <vector>

#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"
#include "dualym/hamiltonian/exact/states/ground_space.hpp"

namespace dualym::hamiltonian {

/// Levels count from that of the ground space, and weights are means over its states.
struct Excitations {
  std::vector<Line> lines;  ///< of K less its mean; those within the ground space are at 0
  double gap;               ///< the lowest level above that space that K reaches, or NaN if it reaches none
  double faint_level;       ///< a lower one whose weight is too small to be sure of, or NaN
};

/// Throws std::runtime_error if it does not converge.
Excitations excitations_by_k(const Operators& operators, double x, const GroundSpace& ground);

}  // namespace dualym::hamiltonian
