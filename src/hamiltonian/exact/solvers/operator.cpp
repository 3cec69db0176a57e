#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

Eigen::VectorXd Operator::random_start(std::uint32_t draw) const {
  Eigen::VectorXd vector = random_vector(size(), draw);
  clear_unused(vector);
  return vector;
}

Eigen::VectorXd Operator::deviation(const VectorView& vector, double level) const {
  Eigen::VectorXd product = -level * vector;
  add_product(vector, product);
  return product;
}

void Operator::append(const Eigen::VectorXd& vector, Eigen::MatrixXd& space) const {
  const Eigen::Index first = space.cols();
  space.conservativeResize(size(), first + parts());
  space.col(first) = vector;
  if (parts() == 1) return;
  for (Eigen::Index real = 0; real < size(); real += 2) {
    space(real, first + 1) = -vector[real + 1];
    space(real + 1, first + 1) = vector[real];
  }
}

}  // namespace dualym::hamiltonian
