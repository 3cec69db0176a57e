// What one vertex sees of a spin foam, packed so that it is its own cache key.
#pragma once

#include <array>
#include <cstdint>

#include "dualym/euclidean/lattice/colours.hpp"

namespace dualym::euclidean {

/// The twice-spins of a link's six legs, or of a cube's six sides.
using SixSpins = std::array<int, 6>;

/// The twice-spins of the 24 faces, four bits each.
struct VertexSpins {
  std::array<std::uint32_t, 3> words{};

  [[nodiscard]] int spin(int face) const { return static_cast<int>(words[face >> 3] >> nibble(face) & 15U); }
  void set_spin(int face, int two_j) {
    std::uint32_t& word = words[face >> 3];
    word = (word & ~(15U << nibble(face))) | static_cast<std::uint32_t>(two_j) << nibble(face);
  }

  [[nodiscard]] SixSpins legs(int colour) const {
    SixSpins result{};
    for (int leg = 0; leg < 6; ++leg) result[leg] = spin(kLegFaces[colour][leg]);
    return result;
  }

  /// Where occupancy() holds a face.
  static constexpr int occupancy_bit(int face) { return nibble(face) + (face >> 3); }

  /// One bit for each face whose spin is not 0.
  [[nodiscard]] std::uint32_t occupancy() const {
    std::uint32_t bits = 0;
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t pairs = words[k] | words[k] >> 2;
      bits |= ((pairs | pairs >> 1) & 0x11111111U) << k;
    }
    return bits;
  }
  [[nodiscard]] bool exceeds_spin_half() const { return ((words[0] | words[1] | words[2]) & 0xEEEEEEEEU) != 0; }

  /// Takes the spins of the three sides of a cube that meet at one of its corners.
  void set_corner(const CubeColour& cube, int corner, const SixSpins& sides) {
    for (int axis = 0; axis < 3; ++axis) set_spin(cube.faces[axis], sides[side_at(corner, axis)]);
  }

  bool operator==(const VertexSpins&) const = default;

 private:
  static constexpr int nibble(int face) { return 4 * (face & 7); }
};

/// The occupancy bits of each link's six legs.
inline constexpr auto kLegBits = [] {
  std::array<std::uint32_t, kColours> masks{};
  for (int a = 0; a < kColours; ++a) {
    for (const int face : kLegFaces[a]) masks[a] |= 1U << VertexSpins::occupancy_bit(face);
  }
  return masks;
}();

/// A vertex of a foam that may have a source: a loop of spin 1/2 along links.
struct SourcedSpins {
  VertexSpins spins;
  std::uint32_t source = 0;  ///< the colours of the two links that the loop comes and goes by, as bits; or none
};

/// A cube's six sides, read from its lowest and highest corners.
inline SixSpins cube_sides(const CubeColour& cube, const VertexSpins& lowest, const VertexSpins& highest) {
  SixSpins sides{};
  for (int axis = 0; axis < 3; ++axis) {
    sides[side_at(0, axis)] = lowest.spin(cube.faces[axis]);
    sides[side_at(7, axis)] = highest.spin(cube.faces[axis]);
  }
  return sides;
}

/// The three labels of one link, five bits each.
struct Intertwiner {
  std::uint16_t bits = 0;

  static Intertwiner of(int i0, int i1, int i2) { return {static_cast<std::uint16_t>(i0 | i1 << 5 | i2 << 10)}; }
  [[nodiscard]] int label(int k) const { return bits >> (5 * k) & 31; }
  bool operator==(const Intertwiner&) const = default;
};

using VertexLinks = std::array<Intertwiner, kColours>;

/// All 48 labels.
struct Vertex {
  VertexSpins spins;
  VertexLinks links{};

  bool operator==(const Vertex&) const = default;
};

}  // namespace dualym::euclidean
