// The whole spectrum of a dense matrix.
#pragma once

#include <Eigen/Core>

#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

/// Eigenvalues in rising order, with an eigenvector in each column.
struct Spectrum {
  Eigen::VectorXd levels;
  Eigen::MatrixXd vectors;
};

/// Of the symmetric matrix with this lower half. Throws std::runtime_error if the solver fails.
Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half);
/// It has as many levels as the operator's dimension.
Spectrum whole_spectrum(const Operator& hamiltonian);

/// Up to this dimension, the whole spectrum is as quick as the method of Lanczos.
inline constexpr Eigen::Index kMostDenseStates = 150;
/// A whole spectrum holds so many at once.
inline constexpr double kMatricesOfASpectrum = 4;

}  // namespace dualym::hamiltonian
