// Quaternions with one in each lane of a vector, and fused arithmetic on them. For kernels only.
#pragma once

#include "dualym/engine/simd/functions.hpp"
#include "dualym/su2/quaternion.hpp"

namespace dualym {
namespace {

template <class V>
DUALYM_INLINE QuaternionOf<V> select(MaskOf<V> mask, const QuaternionOf<V>& a, const QuaternionOf<V>& b) {
  return {mask ? a.w : b.w, mask ? a.x : b.x, mask ? a.y : b.y, mask ? a.z : b.z};
}

template <int Sign, class V>
DUALYM_INLINE V with_term(V sum, V a, V b) {
  return Sign > 0 ? fused(a, b, sum) : fused_less(a, b, sum);
}

/// sum + a b, as in quaternion.hpp but with fused operations. A or B is -1 for that factor's dagger.
template <int A = 1, int B = 1, class V>
DUALYM_INLINE QuaternionOf<V> add_product(QuaternionOf<V> s, const QuaternionOf<V>& a, const QuaternionOf<V>& b) {
  constexpr int kAB = A * B;
  s = {with_term<1>(s.w, a.w, b.w), with_term<B>(s.x, a.w, b.x), with_term<B>(s.y, a.w, b.y),
       with_term<B>(s.z, a.w, b.z)};
  s = {with_term<-kAB>(s.w, a.x, b.x), with_term<A>(s.x, a.x, b.w), with_term<-kAB>(s.y, a.x, b.z),
       with_term<kAB>(s.z, a.x, b.y)};
  s = {with_term<-kAB>(s.w, a.y, b.y), with_term<kAB>(s.x, a.y, b.z), with_term<A>(s.y, a.y, b.w),
       with_term<-kAB>(s.z, a.y, b.x)};
  return {with_term<-kAB>(s.w, a.z, b.z), with_term<-kAB>(s.x, a.z, b.y), with_term<kAB>(s.y, a.z, b.x),
          with_term<A>(s.z, a.z, b.w)};
}
template <int A = 1, int B = 1, class V>
DUALYM_INLINE QuaternionOf<V> times(const QuaternionOf<V>& a, const QuaternionOf<V>& b) {
  return add_product<A, B>(QuaternionOf<V>{}, a, b);
}
/// Of a b^dagger.
template <class V>
DUALYM_INLINE V half_trace(const QuaternionOf<V>& a, const QuaternionOf<V>& b) {
  return fused(a.w, b.w, a.x * b.x) + fused(a.y, b.y, a.z * b.z);
}

/// One Newton step towards unit length keeps rounding from building up.
template <class V>
DUALYM_INLINE QuaternionOf<V> renormalized(const QuaternionOf<V>& a) {
  const V excess = fused(half_trace(a, a), splat<V>(-0.5), splat<V>(0.5));
  return {fused(a.w, excess, a.w), fused(a.x, excess, a.x), fused(a.y, excess, a.y), fused(a.z, excess, a.z)};
}

/// The mirror image of a link about the axis of its staple sum: its own inverse, and it keeps the Haar measure.
template <class V>
DUALYM_INLINE QuaternionOf<V> mirrored(const QuaternionOf<V>& link, const QuaternionOf<V>& sum, V square) {
  const V twice = 2 * half_trace(link, sum) / square;
  return {fused(sum.w, twice, -link.w), fused(sum.x, twice, -link.x), fused(sum.y, twice, -link.y),
          fused(sum.z, twice, -link.z)};
}

}  // namespace
}  // namespace dualym
