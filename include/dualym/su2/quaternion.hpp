// SU(2) elements and their real multiples, as quaternions over a double or over the lanes of a vector.
// Every function is forced inline, so that kernels may use them: see simd/instruction_set.hpp.
#pragma once

namespace dualym {

/// w - i (x, y, z) . sigma, so w is half the trace.
template <class T>
struct QuaternionOf {
  T w, x, y, z;

  [[gnu::always_inline]] friend QuaternionOf operator*(const QuaternionOf& a, const QuaternionOf& b) {
    return {(a.w * b.w - a.x * b.x) - (a.y * b.y + a.z * b.z), (a.w * b.x + a.x * b.w) + (a.y * b.z - a.z * b.y),
            (a.w * b.y + a.y * b.w) + (a.z * b.x - a.x * b.z), (a.w * b.z + a.z * b.w) + (a.x * b.y - a.y * b.x)};
  }
  [[gnu::always_inline]] friend QuaternionOf operator*(const QuaternionOf& a, T s) {
    return {a.w * s, a.x * s, a.y * s, a.z * s};
  }
  [[gnu::always_inline]] friend QuaternionOf operator+(const QuaternionOf& a, const QuaternionOf& b) {
    return {a.w + b.w, a.x + b.x, a.y + b.y, a.z + b.z};
  }
  [[gnu::always_inline]] friend QuaternionOf operator-(const QuaternionOf& a, const QuaternionOf& b) {
    return {a.w - b.w, a.x - b.x, a.y - b.y, a.z - b.z};
  }
  [[gnu::always_inline]] friend QuaternionOf dagger(const QuaternionOf& a) { return {a.w, -a.x, -a.y, -a.z}; }

  /// Half the trace of a b^dagger.
  [[gnu::always_inline]] friend T dot(const QuaternionOf& a, const QuaternionOf& b) {
    return (a.w * b.w + a.x * b.x) + (a.y * b.y + a.z * b.z);
  }
};

using Su2 = QuaternionOf<double>;
inline constexpr Su2 kUnitMatrix{1, 0, 0, 0};

/// A sum of tensor products of two matrices: a (x) b is {b a.w, b a.x, b a.y, b a.z}. Its w.w is a quarter of its
/// trace.
using Su2Pair = QuaternionOf<Su2>;

}  // namespace dualym
