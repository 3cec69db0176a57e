// Coupling rules. Spins are always held as twice-spins, n = 2j.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <initializer_list>

namespace dualym {

/// The highest cut-off, and the highest plaquette spin that `weight` takes.
inline constexpr int kMaxTwoJ = 12;

/// The twice-spins low, low + 2, ..., high.
struct SpinRange {
  int low = 0;
  int high = -2;

  [[nodiscard]] constexpr int size() const { return high < low ? 0 : (high - low) / 2 + 1; }
  [[nodiscard]] constexpr bool contains(int n) const { return n >= low && n <= high && (n - low) % 2 == 0; }
};

constexpr SpinRange operator&(SpinRange a, SpinRange b) {
  if ((a.low - b.low) % 2 != 0) return {};
  return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

/// The spins found in the tensor product of the given ones.
constexpr SpinRange coupled(std::initializer_list<int> spins) {
  int sum = 0;
  int largest = 0;
  for (const int n : spins) {
    sum += n;
    largest = std::max(largest, n);
  }
  return {std::max(2 * largest - sum, sum % 2), sum};
}

constexpr bool triangle(int a, int b, int c) { return (a + b + c) % 2 == 0 && a + b >= c && a + c >= b && b + c >= a; }

/// (-1)^k
constexpr int parity_sign(int k) { return k % 2 == 0 ? 1 : -1; }

}  // namespace dualym
