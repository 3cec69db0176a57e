// Real numbers with an exponent of any size.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "dualym/engine/support/portable_math.hpp"

namespace dualym {

/// mantissa * 2^exponent. The weight of a large foam is far below the range of a double.
struct ScaledReal {
  double mantissa = 1;
  std::int64_t exponent = 0;

  ScaledReal& operator*=(const ScaledReal& other) {
    mantissa *= other.mantissa;
    exponent += other.exponent;
    if (std::abs(mantissa) < 0x1p-300 || std::abs(mantissa) > 0x1p300) [[unlikely]] {
      int shift = 0;
      mantissa = std::frexp(mantissa, &shift);
      exponent += shift;
    }
    return *this;
  }

  ScaledReal& operator/=(const ScaledReal& other) { return *this *= {1 / other.mantissa, -other.exponent}; }

  [[nodiscard]] double over(const ScaledReal& other) const {
    const double ratio = mantissa / other.mantissa;
    if (exponent == other.exponent) return ratio;
    return std::ldexp(ratio, static_cast<int>(std::clamp<std::int64_t>(exponent - other.exponent, -5000, 5000)));
  }
  [[nodiscard]] double value() const { return over({}); }
};

/// For x <= 0, however far below.
inline ScaledReal scaled_exp(double x) {
  constexpr double kPlain = -200;
  if (x > kPlain) return {quick_exp(x)};
  const double power = std::ceil(x * std::numbers::log2e);
  return {quick_exp(std::min(0.0, x - power * std::numbers::ln2)), static_cast<std::int64_t>(power)};
}

}  // namespace dualym
