// The vector types of one instruction set, and the few operations that GCC's vector extensions lack.
// All that the kernels define has internal linkage, and they call no inline library code: see instruction_set.hpp.
#pragma once

#include <cstdint>

#if DUALYM_LANES > 1
#include <immintrin.h>
#endif

#include "dualym/simd/philox.hpp"

#define DUALYM_INLINE [[gnu::always_inline]] inline

namespace dualym {
namespace {

constexpr int kLanes = DUALYM_LANES;
using Real = double __attribute__((vector_size(8 * kLanes)));
using Word = std::uint64_t __attribute__((vector_size(8 * kLanes)));
using Mask = decltype(Real{} < Real{});  // all ones or zero in each lane
using Word32 = std::uint32_t __attribute__((vector_size(4 * kLanes)));

/// Four consecutive numbers from each lane's own address.
struct Quartet {
  Real w, x, y, z;
};

DUALYM_INLINE Real splat(double value) { return Real{} + value; }

DUALYM_INLINE Word32 load32(const void* from) {
  Word32 result;
  __builtin_memcpy(&result, from, sizeof result);
  return result;
}

DUALYM_INLINE void store32(std::uint32_t* to, Word words) {
  const Word32 narrow = __builtin_convertvector(words, Word32);
  __builtin_memcpy(to, &narrow, sizeof narrow);
}

#if DUALYM_LANES == 8

// The masked forms avoid GCC 12's false warnings about the undefined vectors inside the plain ones.
DUALYM_INLINE Word multiply32(Word a, Word b) { return Word(_mm512_maskz_mul_epu32(0xFF, __m512i(a), __m512i(b))); }
DUALYM_INLINE Real square_root(Real x) { return _mm512_maskz_sqrt_pd(0xFF, x); }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return _mm512_movepi64_mask(__m512i(mask)); }

/// Loads four numbers for each lane and transposes them.
template <class Address>
DUALYM_INLINE Quartet load_quartets(Address address) {
  const auto pair = [&](int lane) {
    return _mm512_maskz_insertf64x4(0xFF, _mm512_castpd256_pd512(_mm256_loadu_pd(address(lane))),
                                    _mm256_loadu_pd(address(lane + 2)), 1);
  };
  const Real q02 = pair(0);
  const Real q13 = pair(1);
  const Real q46 = pair(4);
  const Real q57 = pair(5);
  const Real wy_low = _mm512_maskz_unpacklo_pd(0xFF, q02, q13);
  const Real xz_low = _mm512_maskz_unpackhi_pd(0xFF, q02, q13);
  const Real wy_high = _mm512_maskz_unpacklo_pd(0xFF, q46, q57);
  const Real xz_high = _mm512_maskz_unpackhi_pd(0xFF, q46, q57);
  return {
      _mm512_maskz_shuffle_f64x2(0xFF, wy_low, wy_high, 0x88), _mm512_maskz_shuffle_f64x2(0xFF, xz_low, xz_high, 0x88),
      _mm512_maskz_shuffle_f64x2(0xFF, wy_low, wy_high, 0xDD), _mm512_maskz_shuffle_f64x2(0xFF, xz_low, xz_high, 0xDD)};
}

#elif DUALYM_LANES == 4

DUALYM_INLINE Word multiply32(Word a, Word b) { return Word(_mm256_mul_epu32(__m256i(a), __m256i(b))); }
DUALYM_INLINE Real square_root(Real x) { return _mm256_sqrt_pd(x); }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return _mm256_movemask_pd(__m256d(mask)); }

template <class Address>
DUALYM_INLINE Quartet load_quartets(Address address) {
  const Real wx02 = _mm256_loadu2_m128d(address(2), address(0));
  const Real wx13 = _mm256_loadu2_m128d(address(3), address(1));
  const Real yz02 = _mm256_loadu2_m128d(address(2) + 2, address(0) + 2);
  const Real yz13 = _mm256_loadu2_m128d(address(3) + 2, address(1) + 2);
  return {_mm256_unpacklo_pd(wx02, wx13), _mm256_unpackhi_pd(wx02, wx13), _mm256_unpacklo_pd(yz02, yz13),
          _mm256_unpackhi_pd(yz02, yz13)};
}

#else

DUALYM_INLINE Word multiply32(Word a, Word b) { return (a & 0xFFFFFFFF) * (b & 0xFFFFFFFF); }
DUALYM_INLINE Real square_root(Real x) { return Real{__builtin_sqrt(x[0])}; }
DUALYM_INLINE unsigned lane_bits(Mask mask) { return mask[0] != 0 ? 1 : 0; }

template <class Address>
DUALYM_INLINE Quartet load_quartets(Address address) {
  const double* q = address(0);
  return {Real{q[0]}, Real{q[1]}, Real{q[2]}, Real{q[3]}};
}

#endif

/// Four random words in each lane, in the low halves.
struct RandomWords {
  Word a, b, c, d;
};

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
