#include "dualym/engine/statistics/eigenproblem.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cmath>
#include <iterator>
#include <limits>
#include <stdexcept>

namespace dualym {

std::vector<double> top_eigenvector(const std::vector<double>& a, const std::vector<double>& b) {
  const auto size = static_cast<Eigen::Index>(std::lround(std::sqrt(a.size())));
  if (size == 0 || size * size != std::ssize(a) || a.size() != b.size())
    throw std::runtime_error("an eigenvalue problem needs two square matrices of one size");
  const Eigen::MatrixXd left = Eigen::MatrixXd::Map(a.data(), size, size);
  const Eigen::MatrixXd right = Eigen::MatrixXd::Map(b.data(), size, size);
  std::vector<double> top(size, std::numeric_limits<double>::quiet_NaN());
  if (!left.allFinite() || !right.allFinite() || right.llt().info() != Eigen::Success) return top;
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(left, right);
  const Eigen::VectorXd found = solver.eigenvectors().col(size - 1);
  for (Eigen::Index k = 0; k < size; ++k) top[k] = found[0] < 0 ? -found[k] : found[k];
  return top;
}

std::vector<double> tridiagonal_eigenvalues(const std::vector<double>& diagonal, double beside) {
  const auto size = std::ssize(diagonal);
  Eigen::MatrixXd matrix = Eigen::VectorXd::Map(diagonal.data(), size).asDiagonal();
  matrix.diagonal(-1).setConstant(beside);
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix, Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success) throw std::runtime_error("an eigenvalue problem could not be solved");
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace dualym
