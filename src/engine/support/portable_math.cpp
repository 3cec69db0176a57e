#include "dualym/engine/support/portable_math.hpp"

#include <cmath>
#include <limits>

namespace dualym {
namespace {

using Wide = long double;

/// 2 artanh s, for |s| up to 1/3.
Wide log_of_ratio(Wide s) {
  Wide series = 0;
  for (int k = 51; k >= 1; k -= 2) series = series * s * s + Wide{2} / k;
  return s * series;
}

Wide wide_log(Wide x) {
  if (x == 0) return -std::numeric_limits<Wide>::infinity();
  int exponent = 0;
  std::frexp(x * std::numbers::sqrt2_v<Wide>, &exponent);
  const Wide mantissa = std::ldexp(x, 1 - exponent);  // within a factor sqrt 2 of 1
  return log_of_ratio((mantissa - 1) / (mantissa + 1)) + (exponent - 1) * std::numbers::ln2_v<Wide>;
}

double wide_exp(Wide x) {
  constexpr Wide kLn2High = 0x0.B17217F8p0L;  // short enough for its multiples to be exact
  constexpr Wide kLn2Low = -4.2009150726810847291823431924e-11L;
  if (x < -800) return 0;
  const auto power = static_cast<int>(std::fmin(x, 800) / kLn2High + (x < 0 ? -0.5 : 0.5));
  const Wide rest = (x - power * kLn2High) - power * kLn2Low;
  Wide series = 1;
  for (int k = 24; k >= 1; --k) series = series * rest / k + 1;
  return static_cast<double>(std::ldexp(series, power));
}

}  // namespace

double rounded_exp(double x) { return wide_exp(x); }

double rounded_log(double x) { return static_cast<double>(wide_log(x)); }

double rounded_log1p(double x) {
  return static_cast<double>(std::abs(x) < 0.5 ? log_of_ratio(x / (Wide{2} + x)) : wide_log(Wide{1} + x));
}

double rounded_pow(double x, double y) {
  if (y == 0) return 1;
  return y == 1 ? x : wide_exp(y * wide_log(x));
}

}  // namespace dualym
