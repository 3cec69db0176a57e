// Displacements in space, and which of them a symmetry makes equal.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

/// A place, or a displacement, in the three directions across some fourth.
using Place = std::array<int, 3>;

/// The directions across `along`, in their order.
constexpr Place directions_across(int along) { return {along > 0 ? 0 : 1, along > 1 ? 1 : 2, along > 2 ? 2 : 3}; }

/// The displacements between two parallel lines, in the classes that the box's symmetries make equivalent. Orbit 0 is
/// the origin, and the last one is the far corner.
class Displacements {
 public:
  Displacements(const Torus& torus, int along);

  [[nodiscard]] const Place& extents() const { return extents_; }
  [[nodiscard]] int count() const { return static_cast<int>(sizes_.size()); }
  /// Each component may be of either sign, within one period.
  [[nodiscard]] int orbit(const Place& apart) const {
    int entry = 0;
    for (int k = 0; k < 3; ++k)
      entry = entry * (extents_[k] / 2 + 1) + std::min(std::abs(apart[k]), extents_[k] - std::abs(apart[k]));
    return orbits_[entry];
  }
  /// Of the displacements from 0 to half of each extent, with the last component running fastest.
  [[nodiscard]] const std::vector<int>& orbits() const { return orbits_; }
  /// How many displacements it holds.
  [[nodiscard]] int size(int orbit) const { return sizes_[orbit]; }
  /// The fewest steps that reach it.
  [[nodiscard]] int distance(int orbit) const { return distances_[orbit]; }

 private:
  Place extents_{};
  std::vector<int> orbits_;
  std::vector<int> sizes_;
  std::vector<int> distances_;
};

}  // namespace dualym::euclidean
