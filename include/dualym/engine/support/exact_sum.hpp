// Sums that give the same bits on any layout of ranks.
#pragma once

#include <array>
#include <cstdint>

namespace dualym {

/// A sum in fixed point, which does not depend on the order of its terms. It holds 2^32 terms of size 1.
struct ExactSum {
  static constexpr double kLimb = 0x1p29;
  static constexpr double kResolution = 1 / (kLimb * kLimb * kLimb);

  void add(double term) {
    for (std::int64_t& limb : limbs) {
      term *= kLimb;
      const auto whole = static_cast<std::int64_t>(term);
      limb += whole;
      term -= static_cast<double>(whole);
    }
  }
  [[nodiscard]] double value() const {
    return (static_cast<double>(limbs[0]) +
            (static_cast<double>(limbs[1]) + static_cast<double>(limbs[2]) / kLimb) / kLimb) /
           kLimb;
  }

  std::array<std::int64_t, 3> limbs{};
};

}  // namespace dualym
