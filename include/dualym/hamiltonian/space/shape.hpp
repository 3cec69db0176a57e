// The box of unit cells that a regular lattice fills.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <string_view>

namespace dualym::hamiltonian {

inline constexpr std::string_view kDirections = "xyz";

using Place = std::array<int, 3>;

inline Place operator+(const Place& a, const Place& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }

/// Each direction is periodic, or open with no dangling links.
struct Shape {
  int dimensions = 2;
  Place extents{1, 1, 1};
  std::array<bool, 3> periodic{true, true, true};

  [[nodiscard]] int cells() const { return extents[0] * extents[1] * extents[2]; }
  /// With x running fastest.
  [[nodiscard]] int number(const Place& x) const { return x[0] + extents[0] * (x[1] + extents[1] * x[2]); }
  [[nodiscard]] Place place(int cell) const {
    return {cell % extents[0], cell / extents[0] % extents[1], cell / (extents[0] * extents[1])};
  }
  /// From a cell to the next, along one line of a direction.
  [[nodiscard]] int steps_along(int mu) const { return extents[mu] - (periodic[mu] ? 0 : 1); }
  [[nodiscard]] int plaquettes() const {
    int count = 0;
    for (int mu = 0; mu < dimensions; ++mu) {
      for (int nu = mu + 1; nu < dimensions; ++nu) count += steps_along(mu) * steps_along(nu) * extents[3 - mu - nu];
    }
    return count;
  }
  [[nodiscard]] bool is_a_torus() const {
    return std::all_of(periodic.begin(), periodic.begin() + dimensions, std::identity{});
  }

  bool operator==(const Shape&) const = default;
};

}  // namespace dualym::hamiltonian
