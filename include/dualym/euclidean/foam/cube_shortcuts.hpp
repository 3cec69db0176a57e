// The weights of those cube moves that have a closed form.
#pragma once

#include <array>
#include <optional>

#include "dualym/euclidean/foam/spin_foam.hpp"

namespace dualym::euclidean {

/// H after a cube move over H before it, where that follows without any contraction. It is 0 for an inadmissible move.
///
/// Integrating a link that only two plaquettes of equal spin use joins them into one, for a factor 1 / (2j + 1). If a
/// set of the cube's sides hangs together through such private links, it is worth the single character of its rim,
/// whatever the rest of the foam does. That covers lone cubes, surfaces pushed across a cube, and a cube glued on.
std::optional<double> shortcut_ratio(const SpinFoam& foam, const Cube& cube, const SixSpins& before,
                                     const SixSpins& after);

/// H after a flip, in which every side swaps spin 0 and spin 1/2, over H before it, by the number of sides occupied
/// before. It holds if the flip is simple.
inline constexpr std::array<double, 7> kFlipRatios{1.0 / 16, 1.0 / 16, 0.25, 1, 4, 16, 16};
/// Whether the occupied sides hang together, and the empty ones too. A flip and its reverse are simple alike.
bool flip_is_simple(const SpinFoam& foam, const Cube& cube, const SixSpins& sides);

/// Over a cube's occupied sides, the number of sets that hang together, less that over its empty ones: after a move,
/// less before it. The opposite move has the opposite number.
int gain_in_pieces(const SpinFoam& foam, const Cube& cube, const SixSpins& before, const SixSpins& after);

}  // namespace dualym::euclidean
