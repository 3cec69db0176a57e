// The basis of intertwiners on a link with six given legs.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "dualym/engine/support/cache.hpp"
#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {

/// Whether the legs have any intertwiner.
inline bool admissible(const SixSpins& n) { return coupled({n[0], n[1], n[2], n[3], n[4], n[5]}).low == 0; }

/// The same with a source's leg of spin 1/2, if there is one.
inline bool admissible(const SixSpins& n, bool source) {
  return coupled({n[0], n[1], n[2], n[3], n[4], n[5], source ? 1 : 0}).low == 0;
}

int intertwiner_count(const SixSpins& legs);

/// Basis vector number `which`, in the lexical order of the labels.
Intertwiner nth_intertwiner(const SixSpins& legs, int which);

/// The paper's relative labels: steps up from the bottom of nested ranges. The first label's range is given by the
/// spins, the second's by the first, the third's by both. Independent ranges would leave (1,1,0) out of the reach of
/// single steps from (0,0,0).
using LabelOffsets = std::array<int, 3>;
LabelOffsets offsets_of(const SixSpins& legs, Intertwiner labels);
std::optional<Intertwiner> from_offsets(const SixSpins& legs, const LabelOffsets& offsets);

/// The dimension and first basis vector of a link's space, behind a small cache.
class IntertwinerSpaces {
 public:
  struct Space {
    int dimension = 0;
    Intertwiner first;
  };

  Space operator()(const VertexSpins& spins, int colour) {
    const auto& mask = kLegNibbles[colour];
    // Links a and b share only one face, so the colour has to be part of the key.
    const Key key{spins.words[0] & mask[0], spins.words[1] & mask[1], spins.words[2] & mask[2],
                  static_cast<std::uint32_t>(colour)};
    return cache_.get(key, [&] { return describe(spins.legs(colour)); });
  }

 private:
  using Key = std::array<std::uint32_t, 4>;
  static constexpr auto kLegNibbles = [] {
    std::array<std::array<std::uint32_t, 3>, kColours> masks{};
    for (int a = 0; a < kColours; ++a) {
      for (int k = 0; k < 3; ++k) masks[a][k] = (kLegBits[a] >> k & 0x11111111U) * 15U;
    }
    return masks;
  }();
  static Space describe(const SixSpins& legs);

  Cache<Key, Space> cache_{14};
};

}  // namespace dualym::euclidean
