// Wigner symbols of twice-spins. Their alternating sums are done in exact integers, so a zero is exactly zero and any
// other value is good to the last digit or two.
#pragma once

#include <array>
#include <cstdint>

#include "dualym/engine/support/cache.hpp"

namespace dualym {

/// {a b c; d e f}
double six_j(const std::array<int, 6>& two_j);

/// (j1 j2 j3; m1 m2 m3)
double three_j(const std::array<int, 3>& two_j, const std::array<int, 3>& two_m);

/// For twice-spins below 256.
inline std::uint64_t key_of_six_j(const std::array<int, 6>& two_j) {
  std::uint64_t key = 0;
  for (const int n : two_j) key = key << 8 | static_cast<std::uint64_t>(n);
  return key;
}

/// six_j behind a bounded cache.
class SixJCache {
 public:
  explicit SixJCache(int log2_slots) : cache_(log2_slots) {}

  double operator()(const std::array<int, 6>& two_j) {
    return cache_.get(key_of_six_j(two_j), [&] { return six_j(two_j); });
  }

 private:
  Cache<std::uint64_t, double> cache_;
};

}  // namespace dualym
