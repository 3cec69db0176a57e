// The lowest levels of a sector, with their momenta.
#pragma once

#include <map>
#include <vector>

#include "dualym/hamiltonian/exact/operators/operators.hpp"

namespace dualym::hamiltonian {

/// They are those of a ShiftedHamiltonian.
struct LowLevels {
  struct Level {
    double level;
    Momentum momentum;
  };

  /// In rising order, each as often as it occurs.
  std::vector<Level> lowest;
  /// At each momentum that has a level beside the first of those, the lowest such level less that one.
  std::map<Momentum, double> dispersion;
};

/// With that many of the lowest, if the sector has them. Throws std::runtime_error if it fails.
LowLevels low_levels(const Operators& operators, const std::vector<MomentumStar>& stars, double x, int count,
                     double room);

/// The most eigenvectors that it holds at once, each of one real momentum's length.
double vectors_for_levels(const Shape& periods, const std::vector<MomentumStar>& stars, int count);

}  // namespace dualym::hamiltonian
