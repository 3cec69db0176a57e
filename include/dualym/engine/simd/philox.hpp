// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, SC11). Plain data only: the vector kernels include this too.
#pragma once

#include <cstdint>

#include "dualym/engine/simd/instruction_set.hpp"

namespace dualym {

inline constexpr std::uint32_t kPhiloxMultiplier0 = 0xD2511F53;
inline constexpr std::uint32_t kPhiloxMultiplier1 = 0xCD9E8D57;
inline constexpr std::uint32_t kPhiloxWeyl0 = 0x9E3779B9;
inline constexpr std::uint32_t kPhiloxWeyl1 = 0xBB67AE85;
inline constexpr int kPhiloxRounds = 10;

/// The key, and the two words of the counter that hold the sweep and the purpose. The counter is
/// (place, sweep, purpose, draw), where a place is a global site number.
struct Stream {
  std::uint32_t key0;
  std::uint32_t key1;
  std::uint32_t sweep;
  std::uint32_t purpose;
};

inline constexpr int kRandomBatch = 256;

struct RandomKernels {
  /// Writes kRandomBatch words of one long sequence.
  void (*fill)(const Stream& stream, std::uint64_t batch, std::uint32_t* words);

  static const RandomKernels& of(Lanes<1>);
  static const RandomKernels& of(Lanes<4>);
  static const RandomKernels& of(Lanes<8>);
};

}  // namespace dualym
