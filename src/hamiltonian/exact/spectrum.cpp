#include "dualym/hamiltonian/exact/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <limits>
#include <stdexcept>

namespace dualym::hamiltonian {
namespace {

using Eigensolver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

Spectrum checked(const Eigensolver& solver, double unit) {
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite())
    throw std::runtime_error("the diagonalization has not converged");
  return {unit * solver.eigenvalues(), solver.eigenvectors()};
}

}  // namespace

Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half) { return checked(Eigensolver(lower_half), 1); }

// Eigen's test of convergence holds only for elements of at most 1. It scales a full matrix itself, but not this.
Spectrum tridiagonal_spectrum(const Eigen::VectorXd& diagonal, const Eigen::VectorXd& beside) {
  const double unit = std::max(
      {diagonal.lpNorm<Eigen::Infinity>(), beside.lpNorm<Eigen::Infinity>(), std::numeric_limits<double>::min()});
  return checked(Eigensolver().computeFromTridiagonal(diagonal / unit, beside / unit), unit);
}

}  // namespace dualym::hamiltonian
