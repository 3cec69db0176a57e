// Links and staples, one site in each lane. For kernels only.
#pragma once

#include <cstdint>

#include "dualym/engine/simd/functions.hpp"
#include "dualym/euclidean/gauge/link_kernels.hpp"
#include "dualym/su2/quaternion_lanes.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {
namespace {

/// One packet of a pass.
template <class V>
class Packet {
 public:
  using Link = QuaternionOf<V>;

  DUALYM_INLINE Packet(const LinkPass& pass, std::int64_t number)
      : packet_(pass.packets + number),
        here_(static_cast<const Link*>(pass.links) + std::int64_t{4} * packet_->index),
        lanes_(packet_->own_lanes & ~(pass.frozen_lanes == nullptr ? 0U : pass.frozen_lanes[packet_->slice])) {}

  /// Those that the pass works on, as bits.
  [[nodiscard]] unsigned lanes() const { return lanes_; }
  [[nodiscard]] int count(unsigned among = ~0U) const { return __builtin_popcount(lanes_ & among); }

  [[nodiscard]] DUALYM_INLINE const Link& link(int mu, std::int64_t offset = 0) const { return here_[4 * offset + mu]; }

  DUALYM_INLINE void store(const LinkPass& pass, const Link& fresh, unsigned among = ~0U) const {
    const Link unit = renormalized(fresh);
    Link& stored = static_cast<Link*>(pass.updated)[std::int64_t{4} * packet_->index + pass.mu];
    stored =
        among == ~0U && lanes_ == (1U << kLanesOf<V>)-1 ? unit : select(lane_mask<V>(lanes_ & among), unit, stored);
  }

  /// Rounds each site's value to a whole number, and adds it to its lane's sum.
  DUALYM_INLINE void add(Real value, int part, Word& sums) const {
    sums += round_to_word(value) & Word(lane_mask<Real>(lanes_ >> part * kLanes));
  }

  /// The two paths from x to x + mu round the plaquettes in the mu-nu plane. A plaquette's half trace is
  /// half_trace(U, path).
  ///
  ///     +--->---+    upper        ^ nu
  ///     ^       v                 |
  ///     x - U - +                 +--> mu
  ///     v       ^
  ///     +--->---+    lower
  [[nodiscard]] DUALYM_INLINE Link upper_staple(int mu, int nu, const Link& added_to = Link{V{}}) const {
    return add_product<1, -1>(added_to, times(link(nu), link(mu, packet_->up[nu])), link(nu, packet_->up[mu]));
  }
  [[nodiscard]] DUALYM_INLINE Link lower_staple(int mu, int nu, const Link& added_to = Link{V{}}) const {
    const std::int64_t below = packet_->down[nu];
    return add_product(added_to, times<-1, 1>(link(nu, below), link(mu, below)), link(nu, below + packet_->up[mu]));
  }
  /// kTiny keeps a sum that vanishes exactly from dividing by zero.
  [[nodiscard]] DUALYM_INLINE Link staple_sum(int mu) const {
    Link sum{splat<V>(Precision<V>::kTiny)};
#pragma GCC unroll 1
    for (int k = 1; k < 4; ++k) sum = lower_staple(mu, (mu + k) & 3, upper_staple(mu, (mu + k) & 3, sum));
    return sum;
  }
  /// Asks the memory for what staple_sum() will read, in more streams than a processor follows by itself.
  DUALYM_INLINE void prefetch(int mu) const {
    fetch(link(mu));
    for (int k = 1; k < 4; ++k) {
      const int nu = (mu + k) & 3;
      const std::int64_t below = packet_->down[nu];
      fetch(link(nu), link(mu, packet_->up[nu]), link(nu, packet_->up[mu]));
      fetch(link(nu, below), link(mu, below), link(nu, below + packet_->up[mu]));
    }
  }

 private:
  template <class... Links>
  DUALYM_INLINE static void fetch(const Links&... links) {
    constexpr unsigned kCacheLine = 64;
    for (unsigned byte = 0; byte < sizeof(Link); byte += kCacheLine)
      (__builtin_prefetch(static_cast<const char*>(static_cast<const void*>(&links)) + byte), ...);
  }

  const LinkPacket* packet_;
  const Link* here_;
  unsigned lanes_;
};

DUALYM_INLINE std::int64_t total_of(Word sums) {
  std::uint64_t total = 0;
  for (int lane = 0; lane < kLanes; ++lane) total += sums[lane];
  return static_cast<std::int64_t>(total);
}

/// Work on one packet is a long chain of dependent steps. Short loops over a batch let the processor overlap several.
constexpr int kBatch = 16;

/// Calls work(numbers, count) for batches of the packets that have a lane to work on.
template <class V, class Work>
DUALYM_INLINE void for_each_batch(const LinkPass& pass, Work work) {
  std::int64_t numbers[kBatch];
  for (std::int64_t next = 0; next < pass.count;) {
    int count = 0;
    for (; next < pass.count && count < kBatch; ++next) {
      numbers[count] = next;
      count += Packet<V>(pass, next).lanes() != 0 ? 1 : 0;
    }
    if (count > 0) work(numbers, count);
  }
}

/// A link's mean given its staple sum S is S times this: I_2(x) / (|S| I_1(x)), with x = beta |S|. It comes from
/// Miller's recurrence for y_n = n! I_n(x) / (x / 2)^n, started where the error has died away to rounding.
/// It takes the place of |S|^2 in each of the values, which are padded to a multiple of 4.
template <class V>
inline void mean_link_factors(Real* values, int count, double beta) {
  constexpr int kAtOnce = 4;
  constexpr double kDigits = Precision<V>::kMantissa > 23 ? 36 : 18;  // to the base e
  const int start = 6 + static_cast<int>(__builtin_sqrt(kDigits * 6 * beta));
  for (; count > 0; count -= kAtOnce, values += kAtOnce) {
    Real later[kAtOnce]{};
    Real y[kAtOnce]{splat(1), splat(1), splat(1), splat(1)};
    for (int n = start; n >= 1; --n) {
      const double factor = 0.25 * beta * beta / ((n + 1) * (n + 2));
      for (int k = 0; k < kAtOnce; ++k) {
        const Real earlier = fused(values[k] * factor, later[k], y[k]);
        later[k] = y[k];
        y[k] = earlier;
      }
    }
    for (int k = 0; k < kAtOnce; ++k) values[k] = (0.25 * beta) * later[k] / y[k];
  }
}

/// The staple sums of a batch, and on request the factors that make them the links' means.
template <class V>
struct StapleSums {
  QuaternionOf<V> sums[kBatch];
  V squares[kBatch]{};
  Real factors[kBatch * kPartsOf<V>];

  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init)
  DUALYM_INLINE StapleSums(const LinkPass& pass, const std::int64_t* numbers, int count) {
    constexpr int kAhead = 3;  // packets
    for (int k = 0; k < count; ++k) {
      if (pass.large && numbers[k] + kAhead < pass.count) Packet<V>(pass, numbers[k] + kAhead).prefetch(pass.mu);
      sums[k] = Packet<V>(pass, numbers[k]).staple_sum(pass.mu);
      squares[k] = half_trace(sums[k], sums[k]);
    }
  }

  DUALYM_INLINE void find_factors(int count, double beta) {
    for (int k = 0; k < kBatch * kPartsOf<V>; ++k)
      factors[k] = k < count * kPartsOf<V> ? widened(squares[k / kPartsOf<V>], k % kPartsOf<V>) : Real{};
    mean_link_factors<V>(factors, count * kPartsOf<V>, beta);
  }
};

}  // namespace
}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
