// K and W in a basis.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/exact/basis.hpp"

namespace dualym::hamiltonian {

/// An element of tr U_p below the diagonal. The matrix is symmetric, and its diagonal is empty.
struct Element {
  Basis::Index row;
  Basis::Index column;
  double value;
};

/// Adds those of one plaquette in the columns of one block.
void add_elements(const Basis& basis, std::size_t block, int number, std::vector<Element>& elements);

struct Operators {
  explicit Operators(const Basis& basis);

  /// (K - x W) times a vector.
  void apply(double x, const Eigen::VectorXd& vector, Eigen::VectorXd& product) const;

  Eigen::VectorXd electric;              ///< the diagonal of K
  Eigen::SparseMatrix<double> magnetic;  ///< W below its diagonal
};

}  // namespace dualym::hamiltonian
