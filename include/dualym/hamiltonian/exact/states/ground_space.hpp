// The lowest level of a sector, at whatever momentum, with all that doubles cannot tell from it.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"
#include "dualym/hamiltonian/exact/states/mixture.hpp"

namespace dualym::hamiltonian {

/// At one momentum and its opposite.
struct GroundPart {
  Momentum momentum;
  Spectrum known;         ///< every level near the lowest, and perhaps others
  Eigen::Index size = 0;  ///< so many of them are in the ground space

  [[nodiscard]] auto vectors() const { return known.vectors.leftCols(size); }
};

struct GroundSpace {
  std::vector<GroundPart> parts;
  Eigen::Index size = 0;
  double level = 0;       ///< the mean of its levels, as of a ShiftedHamiltonian
  double resolution = 0;  ///< each of those is within this of the one before

  /// With the same weight for each state.
  [[nodiscard]] Mixture mixture(const Basis& basis) const;
};

/// Throws std::runtime_error if it fails, or needs more bytes than `room`.
GroundSpace ground_space(const Operators& operators, const std::vector<MomentumStar>& stars, double x, double room);

}  // namespace dualym::hamiltonian
