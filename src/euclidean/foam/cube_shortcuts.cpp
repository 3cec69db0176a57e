#include "dualym/euclidean/foam/cube_shortcuts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "dualym/euclidean/foam/intertwiners.hpp"

namespace dualym::euclidean {
namespace {

constexpr unsigned kAllSides = 63;

struct CubeLink {
  int corner;
  int axis;
  std::array<int, 2> sides;
  unsigned side_bits;
};

constexpr auto kCubeLinks = [] {
  std::array<CubeLink, 12> links{};
  for (int k = 0; k < 12; ++k) {
    const int corner = kEvenCorners[k / 3];
    const std::array<int, 2> sides{side_at(corner, (k + 1) % 3), side_at(corner, (k + 2) % 3)};
    links[k] = {corner, k % 3, sides, 1U << sides[0] | 1U << sides[1]};
  }
  return links;
}();

/// For each set of shared links, bit s says whether the set of sides s hangs together through the other links.
const std::vector<std::uint64_t>& joined_sets() {
  static const std::vector<std::uint64_t> table = [] {
    std::vector<std::uint64_t> sets(1 << 12, 1);
    for (unsigned shared = 0; shared < sets.size(); ++shared) {
      for (int side = 0; side < 6; ++side) sets[shared] |= std::uint64_t{1} << (1 << side);
      for (unsigned sides = 1; sides < kAllSides; ++sides) {
        for (int k = 0; k < 12 && (sets[shared] >> sides & 1) != 0; ++k) {
          const unsigned ends = kCubeLinks[k].side_bits;
          if ((shared >> k & 1) == 0 && (ends & sides) != 0) sets[shared] |= std::uint64_t{1} << (sides | ends);
        }
      }
    }
    return sets;
  }();
  return table;
}

/// The cube's links that a plaquette outside it, or the source, also uses.
unsigned shared_links(const SpinFoam& foam, const Cube& cube) {
  std::uint32_t own = 0;
  for (const int face : cube.colour->faces) own |= 1U << VertexSpins::occupancy_bit(face);
  std::array<std::uint32_t, 4> others{};
  std::uint32_t any = 0;
  for (int k = 0; k < 4; ++k) {
    const int corner = cube.corners[kEvenCorners[k]];
    others[k] = foam.spins(corner).occupancy() & ~own;
    any |= others[k] | foam.source(corner);
  }
  if (any == 0) return 0;
  unsigned shared = 0;
  for (int k = 0; k < 4; ++k) {
    for (int axis = 0; axis < 3; ++axis) {
      shared |= ((others[k] & kLegBits[cube.colour->links[axis]]) != 0 ? 1U : 0U) << (3 * k + axis);
    }
    const unsigned source = foam.source(cube.corners[kEvenCorners[k]]);
    if (source == 0) continue;
    for (int axis = 0; axis < 3; ++axis) shared |= (source >> cube.colour->links[axis] & 1) << (3 * k + axis);
  }
  return shared;
}

/// Whether one of the cube's links would be admissible, if the cube had these sides.
bool link_fits(const SpinFoam& foam, const Cube& cube, const CubeLink& link, const SixSpins& sides) {
  SourcedSpins corner = foam.vertex(cube.corners[link.corner]);
  corner.spins.set_corner(*cube.colour, link.corner, sides);
  const int colour = cube.colour->links[link.axis];
  return admissible(corner.spins.legs(colour), (corner.source >> colour & 1) != 0);
}

/// Whether all the links of some of the sides would be admissible.
bool admissible_with(const SpinFoam& foam, const Cube& cube, const SixSpins& sides, unsigned shared, unsigned among) {
  unsigned links = 0;
  unsigned unequal = 0;
#pragma GCC unroll 12
  for (int k = 0; k < 12; ++k) {
    const CubeLink& link = kCubeLinks[k];
    links |= ((link.side_bits & among) != 0 ? 1U : 0U) << k;
    unequal |= (sides[link.sides[0]] != sides[link.sides[1]] ? 1U : 0U) << k;
  }
  if ((links & unequal & ~shared) != 0) return false;
  for (links &= shared; links != 0; links &= links - 1) {
    if (!link_fits(foam, cube, kCubeLinks[std::countr_zero(links)], sides)) return false;
  }
  return true;
}

/// Five sides of spin 1/2 on a wall of spin j' are worth chi_1/2 chi_j' / 16 = (chi_(j'-1/2) + chi_(j'+1/2)) / 16 on
/// that wall. One of the two is the foam without them. If the other is inadmissible, the ratio is 1/16.
bool is_glued_cube(const SpinFoam& foam, const Cube& cube, SixSpins without, const SixSpins& with, unsigned shared,
                   int wall) {
  without[wall] = 2 * with[wall] - without[wall];
  return !admissible_with(foam, cube, without, shared, 1U << wall);
}

}  // namespace

bool flip_is_simple(const SpinFoam& foam, const Cube& cube, const SixSpins& sides) {
  unsigned occupied = 0;
  for (int side = 0; side < 6; ++side) occupied |= sides[side] << side;
  const std::uint64_t joined = joined_sets()[shared_links(foam, cube)];
  return (joined >> occupied & joined >> (kAllSides - occupied) & 1) != 0;
}

int gain_in_pieces(const SpinFoam& foam, const Cube& cube, const SixSpins& before, const SixSpins& after) {
  const unsigned shared = shared_links(foam, cube);
  std::array<unsigned, 6> beside{};
  for (int k = 0; k < 12; ++k) {
    for (const int side : kCubeLinks[k].sides) beside[side] |= (shared >> k & 1) == 0 ? kCubeLinks[k].side_bits : 0;
  }
  const auto pieces = [&](unsigned sides) {
    int count = 0;
    for (; sides != 0; ++count) {
      for (unsigned next = sides & -sides; next != 0; next &= sides) {
        const int side = std::countr_zero(next);
        sides &= ~(1U << side);
        next |= beside[side];
      }
    }
    return count;
  };
  const auto excess = [&](const SixSpins& spins) {
    unsigned occupied = 0;
    for (int side = 0; side < 6; ++side) occupied |= (spins[side] > 0 ? 1U : 0U) << side;
    return pieces(occupied) - pieces(kAllSides - occupied);
  };
  return excess(after) - excess(before);
}

std::optional<double> shortcut_ratio(const SpinFoam& foam, const Cube& cube, const SixSpins& before,
                                     const SixSpins& after) {
  const unsigned shared = shared_links(foam, cube);
  const std::uint64_t joined = joined_sets()[shared];
  const auto hangs_together = [&](unsigned sides) { return (joined >> sides & 1) != 0; };
  unsigned created = 0;
  unsigned removed = 0;
  for (int side = 0; side < 6; ++side) {
    created |= (before[side] == 0 ? 1U : 0U) << side;
    removed |= (after[side] == 0 ? 1U : 0U) << side;
  }
  const bool flip = (created | removed) == kAllSides;
  if (flip && hangs_together(created) && hangs_together(removed)) return kFlipRatios[std::popcount(removed)];
  if (!admissible_with(foam, cube, after, shared, kAllSides)) return 0;
  if (flip) return {};

  const auto uniform_spin = [](const SixSpins& sides) { return std::ranges::count(sides, sides[0]) == 6; };
  if (uniform_spin(before) && uniform_spin(after) && hangs_together(kAllSides)) {
    const auto fourth_power = [](int n) { return static_cast<double>(n * n * n * n); };
    return fourth_power(before[0] + 1) / fourth_power(after[0] + 1);
  }
  if (std::popcount(created) == 5 && hangs_together(created) &&
      is_glued_cube(foam, cube, before, after, shared, std::countr_one(created))) {
    return 1.0 / 16;
  }
  if (std::popcount(removed) == 5 && hangs_together(removed) &&
      is_glued_cube(foam, cube, after, before, shared, std::countr_one(removed))) {
    return 16;
  }
  return {};
}

}  // namespace dualym::euclidean
