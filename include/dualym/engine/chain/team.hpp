// The ranks that share one chain, as a sampler sees them.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace dualym {

using Bytes = std::vector<std::byte>;

/// This base class is a team of one.
class Team {
 public:
  virtual ~Team() = default;

  /// Adds up whole numbers over the team, which is exact in any order.
  virtual void sum(std::span<std::int64_t> /*values*/) {}

  /// The same for a struct that consists of 64-bit integers.
  template <class Counters>
  Counters summed(const Counters& counters) {
    auto values = std::bit_cast<std::array<std::int64_t, sizeof(Counters) / 8>>(counters);
    sum(values);
    return std::bit_cast<Counters>(values);
  }

  /// Along a ring of members, of which `neighbours` are the one behind and the one ahead. It sends out[0] back and
  /// out[1] forward. in[0] comes from behind and in[1] from ahead.
  virtual void exchange(const std::array<int, 2>& /*neighbours*/, const std::array<Bytes, 2>& out,
                        std::array<Bytes, 2>& in) {
    in = {out[1], out[0]};
  }
};

}  // namespace dualym
