// The lowest level of an operator, with all that lie so near that a solver would mix them into it.
#pragma once

#include "dualym/hamiltonian/exact/solvers/operator.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"

namespace dualym::hamiltonian {

struct NearLevels {
  Spectrum known;         ///< every level near the lowest, and perhaps others
  double resolution = 0;  ///< doubles cannot tell levels apart that are closer
};

/// Levels further apart than this are told from one another by the residual alone.
double window_of(const Operator& hamiltonian);

/// The operator's dimension must not be 0. Throws std::runtime_error if it fails, or needs more bytes than `room`.
NearLevels near_levels(const Operator& hamiltonian, double room);

/// Whether every level is well over a window above this one. It errs as seldom as clearance_above().
bool lies_above(const Operator& hamiltonian, double level);

}  // namespace dualym::hamiltonian
