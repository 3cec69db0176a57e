// The heat bath of the uncut Wilson action. For kernels only.
//
// The new link is X S / |S|, where S is the staple sum, and X = (t, v) has the Haar measure times exp(alpha t), with
// alpha = beta |S|. Each link gets one try, and stays as it is if that is refused. This is exact, as the chance of a
// refusal does not depend on the old link.
#pragma once

#include "dualym/su2/quaternion_lanes.hpp"

namespace dualym {
namespace {

/// What a try needs of one block of random words. Sums over a circle converge so fast that an angle needs only 16 bits.
template <class V>
struct Draw {
  V first, second, test;  ///< uniform
  Angle<V> azimuth;
  V cosine;                 ///< of another angle
  V first_log, second_log;  ///< negated

  DUALYM_INLINE void take_uniforms(const RandomWordsOf<WordsOf<V>>& random) {
    first = uniform_lanes(random.a);
    second = uniform_lanes(random.b);
    test = uniform_lanes(random.c);
    first_log = -logarithm(first);
    second_log = -logarithm(second);
  }
  DUALYM_INLINE void take_angles(WordsOf<V> word) {
    azimuth = angle_of(uniform_lanes(word & 0xFFFF0000U));
    cosine = angle_of(uniform_lanes((word & 0xFFFFU) << 16)).cosine;
  }
};

template <class V>
struct Try {
  QuaternionOf<V> matrix;
  MaskOf<V> accepted;
};

/// Kennedy and Pendleton, Phys. Lett. B 156 (1985) 393. Their 1 - t is the squared length of three Gaussians, here from
/// Box and Muller's method, so the direction of those serves for v.
template <class V>
DUALYM_INLINE Try<V> kennedy_pendleton(const Draw<V>& draw, V inverse_alpha) {
  const V delta = fused(draw.cosine * draw.cosine, draw.second_log, draw.first_log) * inverse_alpha;
  const V rest = 2 - delta;
  const MaskOf<V> accepted = (draw.test + draw.test) * draw.test <= rest;
  const V scale = accepted ? rest * inverse_alpha : V{};
  const V ring = square_root(scale * draw.first_log);
  return {{1 - delta, ring * draw.azimuth.cosine, ring * draw.azimuth.sine,
           square_root(scale * draw.second_log) * draw.cosine},
          accepted};
}

/// Creutz, Phys. Rev. D 21 (1980) 2308, for alpha up to 2. Its logarithm cancels badly at a small alpha, so it is
/// worked out in doubles.
template <class V>
DUALYM_INLINE Try<V> creutz(const Draw<V>& draw, V alphas) {
  const V t = by_parts<V>([&](int part) {
    const Real alpha = widened(alphas, part);
    const Real u = widened(draw.first, part);
    const Real least = exponential(-2 * alpha);
    return alpha < 1e-8 ? 2 * u - 1 : 1 + logarithm(fused(1 - least, u, least)) / alpha;
  });
  const V square = fused_less(t, t, splat<V>(1));
  const MaskOf<V> accepted = draw.test * draw.test <= square;
  const V radius = square_root(accepted ? square : V{});
  const V height = 2 * draw.second - 1;
  const V ring = radius * square_root(fused_less(height, height, splat<V>(1)));
  return {{t, ring * draw.azimuth.cosine, ring * draw.azimuth.sine, radius * height}, accepted};
}

template <class V>
DUALYM_INLINE Try<V> try_heat_bath(const Draw<V>& draw, V alpha, V inverse_alpha) {
  const MaskOf<V> weak = alpha < 2;  // where Creutz's method accepts about as often as the other, or more
  if (lane_bits(weak) == 0) return kennedy_pendleton(draw, inverse_alpha);
  const Try<V> slow = creutz(draw, weak ? alpha : splat<V>(1));
  if (lane_bits(~weak) == 0) return slow;
  const Try<V> fast = kennedy_pendleton(draw, weak ? splat<V>(1) : inverse_alpha);
  return {select(weak, slow.matrix, fast.matrix), weak ? slow.accepted : fast.accepted};
}

}  // namespace
}  // namespace dualym
