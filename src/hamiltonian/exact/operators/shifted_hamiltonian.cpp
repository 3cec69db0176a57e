#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"

#include <cmath>

namespace dualym::hamiltonian {

ShiftedHamiltonian::ShiftedHamiltonian(const Operators& operators, double x, Heartbeat& heartbeat)
    : operators_(operators),
      x_(x),
      shift_(operators.electric.minCoeff()),
      bound_(operators.electric.maxCoeff() - shift_ + std::abs(x) * operators.magnetic_bound),
      heartbeat_(heartbeat) {}

// Each stored element acts twice: as itself, and as its mirror image above the diagonal.
void ShiftedHamiltonian::add_product(const Eigen::Ref<const Eigen::VectorXd>& vector, Eigen::VectorXd& sum) const {
  heartbeat_.count_step();
  const double* in = vector.data();
  double* out = sum.data();
  for (Eigen::Index column = 0; column < size(); ++column) {
    const double scaled = x_ * in[column];
    double mirrored = 0;
    for (Eigen::SparseMatrix<double>::InnerIterator element(operators_.magnetic, column); element; ++element) {
      const double value = element.value();
      mirrored += value * in[element.row()];
      out[element.row()] -= value * scaled;
    }
    out[column] += (operators_.electric[column] - shift_) * in[column] - x_ * mirrored;
  }
}

Eigen::MatrixXd ShiftedHamiltonian::lower_half() const {
  Eigen::MatrixXd matrix = -x_ * operators_.magnetic;
  matrix.diagonal() = diagonal();
  return matrix;
}

}  // namespace dualym::hamiltonian
