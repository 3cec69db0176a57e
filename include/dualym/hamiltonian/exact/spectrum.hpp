// Eigen's dense eigensolvers. Each function throws std::runtime_error if the solver fails.
#pragma once

#include <Eigen/Core>

namespace dualym::hamiltonian {

/// Eigenvalues in rising order, with an eigenvector in each column.
struct Spectrum {
  Eigen::VectorXd levels;
  Eigen::MatrixXd vectors;
};

/// Of the symmetric matrix with this lower half.
Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half);

Spectrum tridiagonal_spectrum(const Eigen::VectorXd& diagonal, const Eigen::VectorXd& beside);

}  // namespace dualym::hamiltonian
