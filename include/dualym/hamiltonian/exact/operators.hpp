// K and W in a basis.
#pragma once

#include <Eigen/Core>
#include <Eigen/SparseCore>
#include <array>
#include <cstddef>
#include <limits>
#include <vector>

#include "dualym/hamiltonian/exact/basis.hpp"

namespace dualym::hamiltonian {

inline constexpr std::array<Steps, 16> kAllSteps = [] {
  std::array<Steps, 16> all{};
  for (int pattern = 0; pattern < 16; ++pattern) {
    for (int side = 0; side < 4; ++side) all[pattern][side] = 2 * (pattern >> side & 1) - 1;
  }
  return all;
}();

/// What a move does at one corner of its plaquette.
inline Turn turn_at(const Plaquette& plaquette, int corner, const Steps& steps) {
  return {plaquette.corners[corner].in, steps[(corner + 3) % 4], plaquette.corners[corner].out, steps[corner]};
}

/// An element of tr U_p below the diagonal. The matrix is symmetric, and its diagonal is empty.
struct Element {
  Basis::Index row;
  Basis::Index column;
  double value;
};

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
