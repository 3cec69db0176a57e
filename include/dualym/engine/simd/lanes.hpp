// The vector types of one instruction set, and the few operations that GCC's vector extensions lack.
// All that the kernels define has internal linkage, and they call no inline library code: see instruction_set.hpp.
#pragma once

#include <cstdint>

#if DUALYM_LANES > 1
#include <immintrin.h>
#endif

#include "dualym/engine/simd/philox.hpp"

#define DUALYM_INLINE [[gnu::always_inline]] inline

namespace dualym {
namespace {

constexpr int kLanes = DUALYM_LANES;
using Real = double __attribute__((vector_size(8 * kLanes)));
using Word = std::uint64_t __attribute__((vector_size(8 * kLanes)));
using Mask = decltype(Real{} < Real{});  // all ones or zero in each lane
using Word32 = std::uint32_t __attribute__((vector_size(4 * kLanes)));

/// There are at most eight floats in a vector, so they fill one or two vectors of doubles.
constexpr int kFloatLanes = kLanes == 1 ? 1 : 8;
using Floats = float __attribute__((vector_size(4 * kFloatLanes)));
using FloatWords = std::uint32_t __attribute__((vector_size(4 * kFloatLanes)));
using FloatMask = decltype(Floats{} < Floats{});

DUALYM_INLINE Word32 load32(const void* from) {
  Word32 result;
  __builtin_memcpy(&result, from, sizeof result);
  return result;
}

DUALYM_INLINE void store32(std::uint32_t* to, Word words) {
  const Word32 narrow = __builtin_convertvector(words, Word32);
  __builtin_memcpy(to, &narrow, sizeof narrow);
}

// fused() is c + a b, and fused_less() is c - a b, each rounded once.
#if DUALYM_LANES == 8

// The masked forms avoid GCC 12's false warnings about the undefined vectors inside the plain ones.
DUALYM_INLINE Word multiply32(Word a, Word b) { return Word(_mm512_maskz_mul_epu32(0xFF, __m512i(a), __m512i(b))); }
DUALYM_INLINE Real square_root(Real x) { return _mm512_maskz_sqrt_pd(0xFF, x); }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return _mm512_movepi64_mask(__m512i(mask)); }

DUALYM_INLINE Real fused(Real a, Real b, Real c) { return _mm512_fmadd_pd(a, b, c); }
DUALYM_INLINE Real fused_less(Real a, Real b, Real c) { return _mm512_fnmadd_pd(a, b, c); }
DUALYM_INLINE Real permuted(Real x, Word lanes) { return _mm512_maskz_permutexvar_pd(0xFF, __m512i(lanes), x); }
DUALYM_INLINE Real widened(Floats x, int /*part*/) { return _mm512_maskz_cvtps_pd(0xFF, x); }
DUALYM_INLINE Floats narrowed(const Real* parts) { return _mm512_maskz_cvtpd_ps(0xFF, parts[0]); }
DUALYM_INLINE FloatWords narrowed(const Word* parts) { return __builtin_convertvector(parts[0], FloatWords); }

#elif DUALYM_LANES == 4

DUALYM_INLINE Word multiply32(Word a, Word b) { return Word(_mm256_mul_epu32(__m256i(a), __m256i(b))); }
DUALYM_INLINE Real square_root(Real x) { return _mm256_sqrt_pd(x); }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return _mm256_movemask_pd(__m256d(mask)); }

DUALYM_INLINE Real fused(Real a, Real b, Real c) { return _mm256_fmadd_pd(a, b, c); }
DUALYM_INLINE Real fused_less(Real a, Real b, Real c) { return _mm256_fnmadd_pd(a, b, c); }
DUALYM_INLINE Real permuted(Real x, Word lanes) {
  return Real(_mm256_permutevar8x32_ps(__m256(x), __m256i(lanes << 1 | lanes << 33 | std::uint64_t{1} << 32)));
}
DUALYM_INLINE Real widened(Floats x, int part) {
  return _mm256_cvtps_pd(part == 0 ? _mm256_castps256_ps128(x) : _mm256_extractf128_ps(x, 1));
}
DUALYM_INLINE Floats narrowed(const Real* parts) {
  return _mm256_set_m128(_mm256_cvtpd_ps(parts[1]), _mm256_cvtpd_ps(parts[0]));
}
DUALYM_INLINE FloatWords narrowed(const Word* parts) {
  const __m256 low_halves = _mm256_shuffle_ps(__m256(parts[0]), __m256(parts[1]), _MM_SHUFFLE(2, 0, 2, 0));
  return FloatWords(_mm256_permute4x64_pd(__m256d(low_halves), _MM_SHUFFLE(3, 1, 2, 0)));
}

#else

DUALYM_INLINE Word multiply32(Word a, Word b) { return (a & 0xFFFFFFFF) * (b & 0xFFFFFFFF); }
DUALYM_INLINE Real square_root(Real x) { return Real{__builtin_sqrt(x[0])}; }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return mask[0] != 0 ? 1 : 0; }

DUALYM_INLINE Real fused(Real a, Real b, Real c) { return Real{__builtin_fma(a[0], b[0], c[0])}; }
DUALYM_INLINE Real fused_less(Real a, Real b, Real c) { return Real{__builtin_fma(-a[0], b[0], c[0])}; }
DUALYM_INLINE Real permuted(Real x, Word /*lanes*/) { return x; }
DUALYM_INLINE Real widened(Floats x, int /*part*/) { return Real{x[0]}; }
DUALYM_INLINE Floats narrowed(const Real* parts) { return Floats{static_cast<float>(parts[0][0])}; }
DUALYM_INLINE FloatWords narrowed(const Word* parts) { return FloatWords{static_cast<std::uint32_t>(parts[0][0])}; }
DUALYM_INLINE Floats square_root(Floats x) { return Floats{__builtin_sqrtf(x[0])}; }
DUALYM_INLINE unsigned lane_bits(FloatMask mask) { return mask[0] != 0 ? 1 : 0; }
DUALYM_INLINE Floats fused(Floats a, Floats b, Floats c) { return Floats{__builtin_fmaf(a[0], b[0], c[0])}; }
DUALYM_INLINE Floats fused_less(Floats a, Floats b, Floats c) { return Floats{__builtin_fmaf(-a[0], b[0], c[0])}; }
DUALYM_INLINE Floats permuted(Floats x, FloatWords /*lanes*/) { return x; }

#endif

#if DUALYM_LANES > 1
DUALYM_INLINE Floats square_root(Floats x) { return _mm256_sqrt_ps(x); }
DUALYM_INLINE unsigned lane_bits(FloatMask mask) { return _mm256_movemask_ps(__m256(mask)); }
DUALYM_INLINE Floats fused(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
DUALYM_INLINE Floats fused_less(Floats a, Floats b, Floats c) { return _mm256_fnmadd_ps(a, b, c); }
DUALYM_INLINE Floats permuted(Floats x, FloatWords lanes) { return _mm256_permutevar8x32_ps(x, __m256i(lanes)); }
#endif

/// Four random words in each lane, in the low halves if the lanes are longer.
template <class Words>
struct RandomWordsOf {
  Words a, b, c, d;
};
using RandomWords = RandomWordsOf<Word>;

/// The same function as the scalar philox(). High halves hold junk until the end; the multiplications ignore them.
DUALYM_INLINE RandomWords philox_lanes(const Stream& stream, Word place, std::uint32_t draw) {
  RandomWords x{place, Word{} + stream.sweep, Word{} + stream.purpose, Word{} + draw};
#pragma GCC unroll 10
  for (std::uint32_t round = 0; round < kPhiloxRounds; ++round) {
    const Word first = multiply32(x.a, Word{} + kPhiloxMultiplier0);
    const Word second = multiply32(x.c, Word{} + kPhiloxMultiplier1);
    x = {(second >> 32) ^ x.b ^ (stream.key0 + round * kPhiloxWeyl0), second,
         (first >> 32) ^ x.d ^ (stream.key1 + round * kPhiloxWeyl1), first};
  }
  constexpr std::uint64_t kLow = 0xFFFFFFFF;
  return {x.a & kLow, x.b & kLow, x.c & kLow, x.d & kLow};
}

}  // namespace
}  // namespace dualym
