#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <stdexcept>

namespace dualym::hamiltonian {

Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(lower_half);
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite())
    throw std::runtime_error("the diagonalization has not converged");
  return {solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace dualym::hamiltonian
