#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"

#include <Eigen/Eigenvalues>
#include <stdexcept>
#include <vector>

namespace dualym::hamiltonian {
namespace {

std::vector<Eigen::Index> entries_in_use(const Operator& hamiltonian) {
  Eigen::VectorXd marks = Eigen::VectorXd::Ones(hamiltonian.size());
  hamiltonian.clear_unused(marks);
  std::vector<Eigen::Index> entries;
  for (Eigen::Index entry = 0; entry < marks.size(); ++entry) {
    if (marks[entry] != 0) entries.push_back(entry);
  }
  return entries;
}

Eigen::MatrixXd matrix_of(const Operator& hamiltonian, const std::vector<Eigen::Index>& entries) {
  Eigen::MatrixXd matrix(entries.size(), entries.size());
  for (Eigen::Index column = 0; column < matrix.cols(); ++column)
    matrix.col(column) = hamiltonian.deviation(Eigen::VectorXd::Unit(hamiltonian.size(), entries[column]), 0)(entries);
  return matrix;
}

}  // namespace

Spectrum dense_spectrum(const Eigen::MatrixXd& lower_half) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(lower_half);
  if (solver.info() != Eigen::Success || !solver.eigenvalues().allFinite())
    throw std::runtime_error("the diagonalization has not converged");
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Spectrum whole_spectrum(const Operator& hamiltonian) {
  const std::vector<Eigen::Index> entries = entries_in_use(hamiltonian);
  if (entries.empty()) return {{}, Eigen::MatrixXd(hamiltonian.size(), 0)};
  const Spectrum in_use = dense_spectrum(matrix_of(hamiltonian, entries));
  Spectrum whole{in_use.levels, Eigen::MatrixXd::Zero(hamiltonian.size(), in_use.levels.size())};
  whole.vectors(entries, Eigen::all) = in_use.vectors;
  return whole;
}

}  // namespace dualym::hamiltonian
