// exp(-i H t), as a series of Chebyshev polynomials. Its error is known in advance, and it keeps no Krylov space.
#pragma once

#include <Eigen/Core>

#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

/// The most by which an evolved state may differ from the true one, in length.
inline constexpr double kToleranceOfAQuench = 1e-9;
/// Of the time, times the width of the spectrum. The rounding of so many terms stays well within the tolerance.
inline constexpr double kMostPhase = 1e6;
/// It takes so many vectors, with the state's own two.
inline constexpr int kVectorsOfAQuench = 7;

/// The real part, and the imaginary part.
using ComplexState = Eigen::MatrixX2d;

/// Evolves a state of length 1 by a time, up to a phase. Throws std::runtime_error if that changes its length.
void evolve(const Operator& hamiltonian, double time, ComplexState& state);

}  // namespace dualym::hamiltonian
