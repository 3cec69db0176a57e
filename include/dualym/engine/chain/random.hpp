// Counter-based random numbers: each is a pure function of the chain, the sweep, its purpose and its global place.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/simd/philox.hpp"

namespace dualym {

using RandomBlock = std::array<std::uint32_t, 4>;

inline RandomBlock philox(const Stream& stream, std::uint32_t place, std::uint32_t draw) {
  RandomBlock x{place, stream.sweep, stream.purpose, draw};
  for (std::uint32_t round = 0; round < kPhiloxRounds; ++round) {
    const std::uint64_t first = std::uint64_t{kPhiloxMultiplier0} * x[0];
    const std::uint64_t second = std::uint64_t{kPhiloxMultiplier1} * x[2];
    x = {static_cast<std::uint32_t>(second >> 32) ^ x[1] ^ (stream.key0 + round * kPhiloxWeyl0),
         static_cast<std::uint32_t>(second),
         static_cast<std::uint32_t>(first >> 32) ^ x[3] ^ (stream.key1 + round * kPhiloxWeyl1),
         static_cast<std::uint32_t>(first)};
  }
  return x;
}

/// The source of all the streams of one chain.
class ChainKey {
 public:
  /// `kind` and `shape` tell the theory's samplers and models apart. They never change.
  ChainKey(const ChainId& id, std::uint32_t kind, std::uint32_t shape);

  /// The key of one of many updates within a sweep.
  [[nodiscard]] ChainKey branch(int number) const {
    ChainKey other = *this;
    other.mix(number, kBranch);
    return other;
  }

  /// Sweeps are below 2^48 and purposes below 2^16.
  [[nodiscard]] Stream stream(std::int64_t sweep, int purpose) const {
    return {key_[0], key_[1], static_cast<std::uint32_t>(sweep),
            static_cast<std::uint32_t>(sweep >> 32) << 16 | static_cast<std::uint32_t>(purpose)};
  }

 private:
  enum Ingredient : std::uint32_t { kShape, kLetter, kBranch, kCoupling };

  void mix(std::uint32_t word, std::uint32_t tag) { key_ = philox({key_[0], key_[1], key_[2], key_[3]}, word, tag); }

  RandomBlock key_{};
};

/// Uniform in (0, 1), on a grid of 2^-32.
inline double uniform(std::uint32_t word) { return (word + 0.5) * 0x1p-32; }

inline constexpr double kHalfStep = 0x1p-33;

/// is_below(), where `u` and `chance` are close.
template <class Random>
[[gnu::cold, gnu::noinline]] bool is_narrowly_below(double u, double chance, Random& random) {
  while (std::abs(u - chance) < kHalfStep ||
         (u == kHalfStep && chance > 0 && chance < u)) {  // the difference may round to u
    chance = (chance - (u - kHalfStep)) * 0x1p32;
    u = uniform(random());
  }
  return u < chance;
}

/// Whether a number of which `u` = uniform(word) gives the first 32 bits is below `chance`. More bits are drawn if
/// those do not decide it, so a chance far below 2^-32 is still exact.
template <class Random>
[[gnu::always_inline]] inline bool is_below(double u, double chance, Random& random) {
  return std::abs(u - chance) > kHalfStep ? u < chance : is_narrowly_below(u, chance, random);
}
/// False only if is_below() is sure to be.
inline bool may_be_below(double u, double chance) { return u - kHalfStep < chance; }

/// True with this chance, exactly.
template <class Random>
[[gnu::always_inline]] inline bool happens(double chance, Random& random) {
  return is_below(uniform(random()), chance, random);
}

/// Exactly uniform in 0 to n - 1 (Lemire's method).
template <class Random>
std::uint32_t below(Random& random, std::uint32_t n) {
  std::uint64_t product = std::uint64_t{random()} * n;
  if (static_cast<std::uint32_t>(product) < n) {
    while (static_cast<std::uint32_t>(product) < (0U - n) % n) product = std::uint64_t{random()} * n;
  }
  return static_cast<std::uint32_t>(product >> 32);
}

/// The few words that one move at one place needs.
class PlaceRandom {
 public:
  PlaceRandom(const Stream& stream, std::uint32_t place) : stream_(stream), place_(place) {}

  std::uint32_t operator()() {
    if (used_ % 4 == 0) block_ = philox(stream_, place_, used_ / 4);
    return block_[used_++ % 4];
  }

 private:
  Stream stream_;
  std::uint32_t place_;
  std::uint32_t used_ = 0;
  RandomBlock block_{};
};

/// One long sequence, made in batches by the vector kernels, for a sampler that stays on one rank.
class SerialRandom {
 public:
  SerialRandom(const InstructionSet& set, const Stream& stream)
      : kernels_(&set.kernels<RandomKernels>()), stream_(stream) {}

  std::uint32_t operator()() {
    if (used_ % kRandomBatch == 0) [[unlikely]] {
      refill();
    }
    return batch_[used_++ % kRandomBatch];
  }

  /// Calls take(word, k) for the next `count` words. `take` may draw more.
  template <class Take>
  void for_each_word(std::size_t count, Take take) {
    std::array<std::uint32_t, kRandomBatch> words;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t done = 0; done < count;) {
      const std::size_t first = used_ % kRandomBatch;
      if (first == 0) refill();
      const std::size_t size = std::min(count - done, kRandomBatch - first);
      std::copy_n(&batch_[first], size, words.begin());
      used_ += size;
      for (std::size_t k = 0; k < size; ++k) take(words[k], done + k);
      done += size;
    }
  }

  [[nodiscard]] std::uint64_t position() const { return used_; }
  void seek(std::uint64_t position) {
    used_ = position;
    refill();
  }

 private:
  void refill() { kernels_->fill(stream_, used_ / kRandomBatch, batch_.data()); }

  const RandomKernels* kernels_;
  Stream stream_;
  std::uint64_t used_ = 0;
  std::array<std::uint32_t, kRandomBatch> batch_{};
};

}  // namespace dualym
