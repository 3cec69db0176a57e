#include "dualym/su2/wigner.hpp"

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <vector>

#include "dualym/su2/spin.hpp"

namespace dualym {
namespace {

using BigInt = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

long double factorial(int n) {
  static const std::vector<long double> table = [] {
    std::vector<long double> values(1024, 1);
    for (std::size_t k = 1; k < values.size(); ++k) values[k] = values[k - 1] * static_cast<long double>(k);
    return values;
  }();
  return table.at(n);
}

long double triangle_coefficient(int a, int b, int c) {
  return std::sqrt(factorial((a + b - c) / 2) * factorial((a - b + c) / 2) * factorial((b + c - a) / 2) /
                   factorial((a + b + c) / 2 + 1));
}

/// The sum of t_z / t_first from z = first to last, where t_(z+1) / t_z = -up(z) / down(z), by Horner's rule on an
/// exact fraction.
template <class Up, class Down>
long double alternating_sum(int first, int last, Up up, Down down) {
  BigInt numerator = 1;
  BigInt denominator = 1;
  for (int z = last - 1; z >= first; --z) {
    denominator *= down(z);
    numerator *= -up(z);
    numerator += denominator;
  }
  return numerator.convert_to<long double>() / denominator.convert_to<long double>();
}

}  // namespace

// Racah's formula, DLMF 34.4.2.
double six_j(const std::array<int, 6>& two_j) {
  const auto [a, b, c, d, e, f] = two_j;
  if (!triangle(a, b, c) || !triangle(a, e, f) || !triangle(d, b, f) || !triangle(d, e, c)) return 0;
  const std::array<int, 4> triads{(a + b + c) / 2, (a + e + f) / 2, (d + b + f) / 2, (d + e + c) / 2};
  const std::array<int, 3> quads{(a + b + d + e) / 2, (b + c + e + f) / 2, (a + c + d + f) / 2};
  const int first = *std::max_element(triads.begin(), triads.end());
  const int last = *std::min_element(quads.begin(), quads.end());

  long double value = parity_sign(first) * factorial(first + 1);
  for (const int triad : triads) value /= factorial(first - triad);
  for (const int quad : quads) value /= factorial(quad - first);
  value *= triangle_coefficient(a, b, c) * triangle_coefficient(a, e, f) * triangle_coefficient(d, b, f) *
           triangle_coefficient(d, e, c);
  const auto up = [&](int z) {
    std::int64_t product = z + 2;
    for (const int quad : quads) product *= quad - z;
    return product;
  };
  const auto down = [&](int z) {
    std::int64_t product = 1;
    for (const int triad : triads) product *= z + 1 - triad;
    return product;
  };
  return static_cast<double>(value * alternating_sum(first, last, up, down));
}

// DLMF 34.2.4.
double three_j(const std::array<int, 3>& two_j, const std::array<int, 3>& two_m) {
  const auto [a, b, c] = two_j;
  if (!triangle(a, b, c) || two_m[0] + two_m[1] + two_m[2] != 0) return 0;
  long double value = triangle_coefficient(a, b, c) * parity_sign((a - b - two_m[2]) / 2);
  for (int k = 0; k < 3; ++k) {
    if (!SpinRange{-two_j[k], two_j[k]}.contains(two_m[k])) return 0;
    value *= std::sqrt(factorial((two_j[k] + two_m[k]) / 2) * factorial((two_j[k] - two_m[k]) / 2));
  }
  const std::array<int, 3> floors{0, (b - c - two_m[0]) / 2, (a - c + two_m[1]) / 2};
  const std::array<int, 3> ceilings{(a + b - c) / 2, (a - two_m[0]) / 2, (b + two_m[1]) / 2};
  const int first = *std::max_element(floors.begin(), floors.end());
  const int last = *std::min_element(ceilings.begin(), ceilings.end());
  for (int k = 0; k < 3; ++k) value /= factorial(first - floors[k]) * factorial(ceilings[k] - first);
  const auto up = [&](int z) { return (ceilings[0] - z) * (ceilings[1] - z) * (ceilings[2] - z); };
  const auto down = [&](int z) { return (z + 1 - floors[0]) * (z + 1 - floors[1]) * (z + 1 - floors[2]); };
  return static_cast<double>(parity_sign(first) * value * alternating_sum(first, last, up, down));
}

}  // namespace dualym
