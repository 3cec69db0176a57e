// K and W in a basis.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <array>
#include <cstddef>
#include <limits>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {

/// An element of tr U_p below the diagonal. The matrix is symmetric, and its diagonal is empty.
struct Element {
  Basis::Index row;
  Basis::Index column;
  double value;
};

CornerStates states_at_corners(const Plaquette& plaquette, std::span<const SiteState> sites);

/// Adds those of one plaquette in the columns of one block.
void add_elements(const Basis& basis, std::size_t block, int number, std::vector<Element>& elements);

struct Operators {
  /// W's elements are numbered by an int.
  static constexpr double kMostElements = std::numeric_limits<int>::max();

  Operators(const Basis& basis, const SectorSize& size);

  static double memory_bytes(const SectorSize& size);

  Eigen::VectorXd electric;              ///< the diagonal of K
  Eigen::SparseMatrix<double> magnetic;  ///< W below its diagonal
  double magnetic_bound;                 ///< on the size of W's eigenvalues, as that of tr U is at most 2
};

}  // namespace dualym::hamiltonian
