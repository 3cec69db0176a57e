// Elementary functions from the four operations alone. The C library picks its own by the processor's instruction set,
// and their last bits differ, which would change the bins.
#pragma once

#include <bit>
#include <cstdint>
#include <numbers>

namespace dualym {

// These are for tables. They work in extended precision, so they are correctly rounded but for one case in a thousand.
double rounded_exp(double x);
double rounded_log(double x);
double rounded_log1p(double x);
/// For x >= 0.
double rounded_pow(double x, double y);

/// For moves: good to a few units in the last place. Zero gives about -709.
[[gnu::always_inline]] inline double quick_log(double x) {
  constexpr std::uint64_t kBitsOfOne = 0x3FF0000000000000;
  constexpr std::uint64_t kBitsOfRootHalf = 0x3FE6A09E667F3BCD;
  const auto bits = std::bit_cast<std::uint64_t>(x);
  const auto exponent = static_cast<std::int64_t>((bits + (kBitsOfOne - kBitsOfRootHalf)) >> 52) - 1023;
  const auto mantissa = std::bit_cast<double>(bits - (static_cast<std::uint64_t>(exponent) << 52));
  // 2 artanh s, with its terms grouped so that they are worked out side by side.
  const double s = (mantissa - 1) / (mantissa + 1);
  const double s2 = s * s;
  const double s4 = s2 * s2;
  const double s8 = s4 * s4;
  const auto two_terms = [&](double k) { return 2 / k + 2 / (k + 2) * s2; };
  const double series =
      (two_terms(1) + s4 * two_terms(5)) + s8 * ((two_terms(9) + s4 * two_terms(13)) + s8 * two_terms(17));
  return s * series + static_cast<double>(exponent) * std::numbers::ln2;
}

/// For moves, and x <= 0: good to a few units in the last place. Below -700 it gives 0.
[[gnu::always_inline]] inline double quick_exp(double x) {
  constexpr double kRounder = 0x1.8p52;
  constexpr double kLn2High = 0x1.62e42feep-1;
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  if (x < -700) return 0;
  const double shifted = x * std::numbers::log2e + kRounder;
  const double power = shifted - kRounder;
  const double r = (x - power * kLn2High) - power * kLn2Low;
  // Taylor's series, with its terms grouped so that they are worked out side by side.
  const double r2 = r * r;
  const double r4 = r2 * r2;
  const auto four_terms = [&](double first, double k) {
    return (first + first / (k + 1) * r) +
           r2 * (first / ((k + 1) * (k + 2)) + first / ((k + 1) * (k + 2) * (k + 3)) * r);
  };
  const double series =
      four_terms(1, 0) + r4 * (four_terms(1.0 / 24, 4) + r4 * (four_terms(1.0 / 40320, 8) + r4 * (1.0 / 479001600)));
  return series * std::bit_cast<double>((std::bit_cast<std::uint64_t>(shifted) + 1023) << 52);
}

}  // namespace dualym
