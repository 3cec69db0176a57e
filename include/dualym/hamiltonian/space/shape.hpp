// The box of unit cells that a regular lattice fills.
#pragma once

#include <array>
#include <string_view>

namespace dualym::hamiltonian {

inline constexpr std::string_view kDirections = "xyz";

using Place = std::array<int, 3>;

inline Place operator+(const Place& a, const Place& b) { return {a[0] + b[0], a[1] + b[1], a[2] + b[2]}; }
inline Place operator*(int factor, const Place& a) { return {factor * a[0], factor * a[1], factor * a[2]}; }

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
  /// With a bit for each.
  [[nodiscard]] unsigned periodic_directions() const {
    unsigned bits = 0;
    for (int mu = 0; mu < dimensions; ++mu) bits |= periodic[mu] ? 1U << mu : 0;
    return bits;
  }
  [[nodiscard]] bool is_a_torus() const { return periodic_directions() + 1 == 1U << dimensions; }

  bool operator==(const Shape&) const = default;
};

}  // namespace dualym::hamiltonian
