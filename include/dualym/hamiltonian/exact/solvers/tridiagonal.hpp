// The spectrum of a symmetric tridiagonal matrix, with as much of its eigenvectors as the method of Lanczos needs.
#pragma once

#include <Eigen/Core>

namespace dualym::hamiltonian {

/// Eigenvalues in rising order, each with the first and the last entry of its eigenvector.
struct TridiagonalSpectrum {
  Eigen::VectorXd levels;
  Eigen::VectorXd first;
  Eigen::VectorXd last;
};

/// Its time grows as the square of the size. Eigen's solver finds whole vectors, which takes the cube, and minutes for
/// a long recurrence. Throws std::runtime_error if it does not converge.
TridiagonalSpectrum tridiagonal_spectrum(const Eigen::VectorXd& diagonal, const Eigen::VectorXd& beside);

}  // namespace dualym::hamiltonian
