// A link in direction mu with lower end x has colour mu + 4 (x_mu mod 2). A vertex meets one link of each colour, and
// its 24 plaquettes ("faces") are named by the colours of their two links there. A plaquette has the same name at all
// four of its corners, and a link the same colour at both ends.
#pragma once

#include <array>

#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

inline constexpr int kColours = 8;
inline constexpr int kFaces = 24;

constexpr int forward_colour(int mu, int x_mu) { return mu + 4 * (x_mu & 1); }
constexpr int backward_colour(int mu, int x_mu) { return forward_colour(mu, x_mu) ^ 4; }

/// The two colours of links in a direction, as bits.
constexpr unsigned colours_along(int mu) { return 1U << mu | 1U << (mu + 4); }

/// kFaceOf[a][b] numbers the faces in the order j01 j02 j03 j05 ... j67. It is -1 where a and b are parallel.
inline constexpr auto kFaceOf = [] {
  std::array<std::array<int, kColours>, kColours> table{};
  int next = 0;
  for (int a = 0; a < kColours; ++a) {
    for (int b = a; b < kColours; ++b) table[a][b] = table[b][a] = (b - a) % 4 == 0 ? -1 : next++;
  }
  return table;
}();

constexpr int face_between(int a, int b) { return kFaceOf[a % kColours][b % kColours]; }

/// The name of the plaquette of an orientation whose lowest corner is x.
constexpr int forward_face(int plane, const Coord& x) {
  const auto [mu, nu] = kPlanes[plane];
  return kFaceOf[forward_colour(mu, x[mu])][forward_colour(nu, x[nu])];
}

/// Leg k of link a is the face between a and a + kLegOffsets[k]. Label i_ak couples legs 2k and 2k + 1.
inline constexpr std::array<int, 6> kLegOffsets{1, 3, 7, 2, 5, 6};

inline constexpr auto kLegFaces = [] {
  std::array<std::array<int, 6>, kColours> table{};
  for (int a = 0; a < kColours; ++a) {
    for (int leg = 0; leg < 6; ++leg) table[a][leg] = face_between(a, a + kLegOffsets[leg]);
  }
  return table;
}();

/// One of the 32 colours of cubes. All links of a cube along one of its three axes have one colour.
/// Corner c lies at bit d of c along axis d. Side 2d + s is the face normal to axis d, at position s.
struct CubeColour {
  std::array<int, 3> axes{};
  std::array<int, 3> links{};
  std::array<int, 3> faces{};  ///< normal to each axis

  constexpr CubeColour() = default;
  /// The cube that does not extend along `omitted`. Bit mu of `parities` is that of its lowest corner's x_mu.
  constexpr CubeColour(int omitted, int parities) {
    for (int d = 0; d < 3; ++d) {
      axes[d] = d < omitted ? d : d + 1;
      links[d] = forward_colour(axes[d], parities >> axes[d]);
    }
    for (int d = 0; d < 3; ++d) faces[d] = kFaceOf[links[(d + 1) % 3]][links[(d + 2) % 3]];
  }
};

inline constexpr auto kCubeColours = [] {
  std::array<std::array<CubeColour, 16>, 4> table{};
  for (int omitted = 0; omitted < 4; ++omitted) {
    for (int parities = 0; parities < 16; ++parities) table[omitted][parities] = CubeColour(omitted, parities);
  }
  return table;
}();

constexpr int parities_of(const Coord& x) { return (x[0] & 1) | (x[1] & 1) << 1 | (x[2] & 1) << 2 | (x[3] & 1) << 3; }

/// The side of a cube that is normal to `axis` and touches `corner`.
constexpr int side_at(int corner, int axis) { return 2 * axis + (corner >> axis & 1); }

/// Each of a cube's twelve links ends on exactly one of these corners.
inline constexpr std::array<int, 4> kEvenCorners{0, 3, 5, 6};

/// A cube's colour and the indices of its corners.
struct Cube {
  const CubeColour* colour = nullptr;
  std::array<int, 8> corners{};

  Cube(const CubeColour& cube_colour, int lowest, const std::array<int, 3>& steps) : colour(&cube_colour) {
    for (int c = 0; c < 8; ++c)
      corners[c] = lowest + (c & 1) * steps[0] + (c >> 1 & 1) * steps[1] + (c >> 2) * steps[2];
  }
};

}  // namespace dualym::euclidean
