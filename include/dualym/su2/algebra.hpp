// The rules by which twice-spins couple, in SU(2) or in its deformation SU(2)_k.
#pragma once

#include <array>
#include <cstdint>

#include "dualym/engine/support/cache.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym {

/// j (j + 1), at any level.
constexpr double casimir(int two_j) { return 0.25 * two_j * (two_j + 2); }

/// At the level k, each integer n in a dimension or a 6j symbol becomes [n] = sin(pi n / (k + 2)) / sin(pi / (k + 2)).
class Algebra {
 public:
  /// The level of SU(2) itself.
  static constexpr int kUndeformed = 0;

  explicit Algebra(int level = kUndeformed) : level_(level) {}

  [[nodiscard]] int level() const { return level_; }

  /// The spins that two couple to. At the level k, three spins meet only if their sum is at most k.
  [[nodiscard]] SpinRange fuse(int a, int b) const;
  /// [2j + 1]
  [[nodiscard]] double dimension(int two_j) const;
  /// {a b c; d e f}, for twice-spins below 256. It keeps the last few thousand.
  double six_j(const std::array<int, 6>& two_j);

 private:
  static constexpr int kLog2OfKept = 12;

  int level_;
  Cache<std::uint64_t, double> six_js_{kLog2OfKept};
};

}  // namespace dualym
