// A pass of the heat bath over the four-dimensional lattice. For kernels only.
#pragma once

#include <cstdint>

#include "dualym/euclidean/gauge/staples.hpp"
#include "dualym/su2/heat_bath.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {
namespace {

template <class V>
inline PassCounts heat_bath(const LinkPass& pass, double beta, double scale) {
  PassCounts counts{};
  Word plaquettes{};
  for_each_batch<V>(pass, [&](const std::int64_t* numbers, int count) {
    RandomWordsOf<WordsOf<V>> random[kBatch];
    Draw<V> draws[kBatch];
    V inverses[kBatch];
    StapleSums<V> staples(pass, numbers, count);
    for (int k = 0; k < count; ++k) {
      inverses[k] = 1 / square_root(staples.squares[k]);
      random[k] = philox_at<V>(pass.stream, pass.places + numbers[k] * kLanesOf<V>, 0);
    }
    for (int k = 0; k < count; ++k) draws[k].take_uniforms(random[k]);
    for (int k = 0; k < count; ++k) draws[k].take_angles(random[k].d);
    Try<V> tries[kBatch];
    for (int k = 0; k < count; ++k)
      tries[k] =
          try_heat_bath(draws[k], staples.squares[k] * inverses[k] * splat<V>(beta), inverses[k] * splat<V>(1 / beta));
    for (int k = 0; k < count; ++k) {
      const Packet<V> packet(pass, numbers[k]);
      packet.store(pass, times(tries[k].matrix, staples.sums[k] * inverses[k]), lane_bits(tries[k].accepted));
      counts.proposed += packet.count();
      counts.accepted += packet.count(lane_bits(tries[k].accepted));
    }
    if (scale == 0) return;
    staples.find_factors(count, beta);
    for (int k = 0; k < count * kPartsOf<V>; ++k) {
      const int part = k % kPartsOf<V>;
      Packet<V>(pass, numbers[k / kPartsOf<V>])
          .add(widened(staples.squares[k / kPartsOf<V>], part) * staples.factors[k] * scale, part, plaquettes);
    }
  });
  counts.plaquettes = total_of(plaquettes);
  return counts;
}

}  // namespace
}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
