// The lowest level, with all that doubles cannot tell from it.
#pragma once

#include <Eigen/Core>

#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"

namespace dualym::hamiltonian {

/// Up to this many states, the whole spectrum is as quick as the method of Lanczos.
inline constexpr Eigen::Index kMostDenseStates = 150;

struct GroundSpace {
  Spectrum known;         ///< every level near the lowest, and perhaps others
  Eigen::Index size = 1;  ///< so many of them form the ground space
  double resolution = 0;  ///< each of those is within this of the one before

  [[nodiscard]] auto vectors() const { return known.vectors.leftCols(size); }
  [[nodiscard]] double level() const { return known.levels.head(size).mean(); }
};

// Both throw std::runtime_error if they fail.
GroundSpace ground_space_by_dense_solver(const ShiftedHamiltonian& hamiltonian);
/// It fails if more than `most_levels` lie near the lowest.
GroundSpace ground_space_by_lanczos(const ShiftedHamiltonian& hamiltonian, double most_levels);

}  // namespace dualym::hamiltonian
