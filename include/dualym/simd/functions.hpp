// Elementary functions in every lane, good to a few units in the last place. The C library's vector forms would give
// different bits on different instruction sets.
#pragma once

#include "dualym/simd/lanes.hpp"

namespace dualym {
namespace {

constexpr double kLn2 = 0.6931471805599453094;
constexpr double kHalfPi = 1.5707963267948966192;
constexpr std::uint64_t kBitsOfOne = 0x3FF0000000000000;
/// Adding this rounds to a whole number, which then stands in the low bits.
constexpr double kRounder = 0x1.8p52;

DUALYM_INLINE Real absolute(Real x) { return Real(Word(x) << 1 >> 1); }

/// Uniform in (0, 1), from a 32-bit word.
DUALYM_INLINE Real uniform_lanes(Word word) { return Real(word << 20 | kBitsOfOne) - (1 - 0x1p-33); }

/// The nearest whole number, for |x| below 2^51.
DUALYM_INLINE Word round_to_word(Real x) { return Word(x + kRounder) - Word(splat(kRounder)); }

/// For positive, normal x.
DUALYM_INLINE Real logarithm(Real x) {
  constexpr std::uint64_t kBitsOfRootHalf = 0x3FE6A09E667F3BCD;
  const Word exponent = (Word(x) + (kBitsOfOne - kBitsOfRootHalf)) >> 52;
  const Real mantissa = Real(Word(x) - ((exponent - 1023) << 52));
  const Real s = (mantissa - 1) / (mantissa + 1);
  Real series{};
#pragma GCC unroll 10
  for (int k = 19; k >= 1; k -= 2) series = series * (s * s) + 2.0 / k;
  return s * series + (Real(exponent + Word(splat(kRounder))) - (kRounder + 1023)) * kLn2;
}

/// For x between -700 and 0.
DUALYM_INLINE Real exponential(Real x) {
  const Word power = round_to_word(x * (1 / kLn2));
  const Real rest = x - ((x * (1 / kLn2) + kRounder) - kRounder) * kLn2;
  Real series = splat(1);
#pragma GCC unroll 13
  for (int k = 13; k >= 1; --k) series = series * (rest * (1.0 / k)) + 1;
  return Real(Word(series) + (power << 52));
}

struct Angle {
  Real sine, cosine;
};

/// The angle 2 pi (u - 1/2), by doubling a quarter of it twice.
DUALYM_INLINE Angle angle_of(Real u) {
  const Real quarter = (u - 0.5) * kHalfPi;
  const Real square = quarter * quarter;
  Angle angle{splat(1), splat(1)};
#pragma GCC unroll 8
  for (int k = 16; k >= 2; k -= 2) {
    angle = {1 - angle.sine * (square * (1.0 / (k * (k + 1)))), 1 - angle.cosine * (square * (1.0 / (k * (k - 1))))};
  }
  angle.sine *= quarter;
  for (int k = 0; k < 2; ++k) {
    angle = {2 * angle.sine * angle.cosine, (angle.cosine - angle.sine) * (angle.cosine + angle.sine)};
  }
  return angle;
}

}  // namespace
}  // namespace dualym
