// Elementary functions in every lane of doubles or floats, good to a few units in the last place. The C library's
// vector forms would give different bits on different instruction sets. Fused multiply-adds give the same, if they are
// written out and not left to the compiler.
#pragma once

#include "dualym/engine/simd/lanes.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym {
namespace {

constexpr double kLn2 = 0.6931471805599453094;
constexpr double kPi = 3.1415926535897932385;

template <class V>
struct Precision;
template <>
struct Precision<Real> {
  using Number = double;
  using Words = Word;
  using Bits = std::uint64_t;
  static constexpr int kMantissa = 52;
  static constexpr int kLogTerms = 10;
  static constexpr int kAngleTerms = 8;
  static constexpr int kExpTerms = 13;
  static constexpr Number kTiny = 1e-150;  ///< its square is still normal
};
template <>
struct Precision<Floats> {
  using Number = float;
  using Words = FloatWords;
  using Bits = std::uint32_t;
  static constexpr int kMantissa = 23;
  static constexpr int kLogTerms = 5;
  static constexpr int kAngleTerms = 5;
  static constexpr int kExpTerms = 8;
  static constexpr Number kTiny = 1e-18F;
};

template <class V>
using NumberOf = typename Precision<V>::Number;
template <class V>
using WordsOf = typename Precision<V>::Words;
template <class V>
using MaskOf = decltype(V{} < V{});
template <class V>
constexpr int kLanesOf = sizeof(V) / sizeof(NumberOf<V>);
/// The vectors of doubles that hold as many lanes.
template <class V>
constexpr int kPartsOf = kLanesOf<V> / kLanes;

template <class V = Real>
DUALYM_INLINE V splat(double value) {
  return static_cast<NumberOf<V>>(value) - V{};
}

template <class V>
DUALYM_INLINE WordsOf<V> lane_numbers() {
  WordsOf<V> numbers{};
  for (int lane = 0; lane < kLanesOf<V>; ++lane) numbers[lane] = lane;
  return numbers;
}

/// The inverse of lane_bits().
template <class V>
DUALYM_INLINE MaskOf<V> lane_mask(unsigned bits) {
  return ((WordsOf<V>{} + bits) >> lane_numbers<V>() & 1) != 0;
}

DUALYM_INLINE Real widened(Real x, int /*part*/) { return x; }

/// Puts a vector together from make(part), which works in doubles or in their words.
template <class V, class Make>
DUALYM_INLINE auto by_parts(Make make) {
  if constexpr (sizeof(NumberOf<V>) == sizeof(double)) {
    return make(0);
  } else {
    decltype(make(0)) parts[kPartsOf<V>];
    for (int part = 0; part < kPartsOf<V>; ++part) parts[part] = make(part);
    return narrowed(parts);
  }
}

/// For the places that start at this address.
template <class V>
DUALYM_INLINE RandomWordsOf<WordsOf<V>> philox_at(const Stream& stream, const std::uint32_t* places,
                                                  std::uint32_t draw) {
  RandomWords parts[kPartsOf<V>];
  for (std::int64_t part = 0; part < kPartsOf<V>; ++part)
    parts[part] = philox_lanes(stream, __builtin_convertvector(load32(places + part * kLanes), Word), draw);
  const auto all = [&](Word RandomWords::*word) { return by_parts<V>([&](int part) { return parts[part].*word; }); };
  return {all(&RandomWords::a), all(&RandomWords::b), all(&RandomWords::c), all(&RandomWords::d)};
}

DUALYM_INLINE Real absolute(Real x) { return Real(Word(x) << 1 >> 1); }

/// Uniform in (0, 1), from a 32-bit word. Floats take its first 23 bits.
DUALYM_INLINE Real uniform_lanes(Word word) { return Real(word << 20 | Word(splat(1))) - (1 - 0x1p-33); }
DUALYM_INLINE Floats uniform_lanes(FloatWords word) {
  return Floats(word >> 9 | FloatWords(splat<Floats>(1))) - (1 - 0x1p-24F);
}

/// Adding this rounds to a whole number, which then stands in the low bits.
template <class V>
DUALYM_INLINE V rounder() {
  return splat<V>(1.5 * static_cast<double>(std::uint64_t{1} << Precision<V>::kMantissa));
}

/// The nearest whole number, for |x| below 2^51.
DUALYM_INLINE Word round_to_word(Real x) { return Word(x + rounder<Real>()) - Word(rounder<Real>()); }

/// The sum of coefficient(k) x^k for k below Terms.
template <int Terms, class V, class Coefficient>
DUALYM_INLINE V polynomial(V x, Coefficient coefficient) {
  V sum = splat<V>(coefficient(Terms - 1));
#pragma GCC unroll 16
  for (int k = Terms - 2; k >= 0; --k) sum = fused(sum, x, splat<V>(coefficient(k)));
  return sum;
}

constexpr struct InverseFactorials {
  double of[20]{1};
  constexpr InverseFactorials() {
    for (int n = 1; n < 20; ++n) of[n] = of[n - 1] / n;
  }
} kInverseFactorial;

/// For positive, normal x.
template <class V>
DUALYM_INLINE V logarithm(V x) {
  using Words = WordsOf<V>;
  constexpr int kMantissa = Precision<V>::kMantissa;
  const auto one = Words(splat<V>(1));
  const Words exponent = (Words(x) + (one - Words(splat<V>(0.70710678118654752)))) >> kMantissa;
  const V mantissa = V(Words(x) + one - (exponent << kMantissa));
  const V s = (mantissa - 1) / (mantissa + 1);
  const V power = V(Words(rounder<V>()) + exponent - (one >> kMantissa)) - rounder<V>();
  return fused(power, splat<V>(kLn2),
               s * polynomial<Precision<V>::kLogTerms>(s * s, [](int k) { return 2.0 / (2 * k + 1); }));
}

/// For x between -80 and 0.
template <class V>
DUALYM_INLINE V exponential(V x) {
  const V shifted = fused(x, splat<V>(1 / kLn2), rounder<V>());
  const V rest = fused(shifted - rounder<V>(), splat<V>(-kLn2), x);
  const V series = polynomial<Precision<V>::kExpTerms + 1>(rest, [](int k) { return kInverseFactorial.of[k]; });
  return V(WordsOf<V>(series) + (WordsOf<V>(shifted) << Precision<V>::kMantissa));
}

template <class V>
struct Angle {
  V sine, cosine;
};

/// The angle 2 pi (u - 1/2), by doubling a quarter of it twice.
template <class V>
DUALYM_INLINE Angle<V> angle_of(V u) {
  constexpr int kTerms = Precision<V>::kAngleTerms + 1;
  const V quarter = (u - splat<V>(0.5)) * splat<V>(kPi / 2);
  const V square = -quarter * quarter;
  Angle<V> angle{quarter * polynomial<kTerms>(square, [](std::int64_t k) { return kInverseFactorial.of[2 * k + 1]; }),
                 polynomial<kTerms>(square, [](std::int64_t k) { return kInverseFactorial.of[2 * k]; })};
  for (int k = 0; k < 2; ++k) {
    const V twice = angle.sine + angle.sine;
    angle = {twice * angle.cosine, fused_less(twice, angle.sine, splat<V>(1))};
  }
  return angle;
}

}  // namespace
}  // namespace dualym
// NOLINTEND(modernize-avoid-c-arrays)
