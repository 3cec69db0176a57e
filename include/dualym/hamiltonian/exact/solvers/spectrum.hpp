// The whole spectrum of a dense matrix.
#pragma once

#include <Eigen/Core>

namespace dualym::hamiltonian {

/// Eigenvalues in rising order, with an eigenvector in each column.
struct Spectrum {
  Eigen::VectorXd levels;
  Eigen::MatrixXd vectors;
};

/// Of the symmetric matrix with this lower half. Throws std::runtime_error if the solver fails.
Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half);

}  // namespace dualym::hamiltonian
