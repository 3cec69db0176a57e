#include "dualym/su2/algebra.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "dualym/su2/wigner.hpp"

namespace dualym {
namespace {

/// For angles from 0 to pi / 2, by Taylor's series. The bins would follow the last bit of the C library's.
long double portable_sine(long double angle) {
  constexpr int kHighestPower = 27;
  long double series = 1;
  for (int power = kHighestPower; power > 1; power -= 2) series = 1 - series * angle * angle / (power * (power - 1));
  return angle * series;
}

/// [n], which is 0 from k + 2 on.
long double q_number(int n, int level) {
  const long double step = std::numbers::pi_v<long double> / (level + 2);
  return portable_sine(step * std::clamp(level + 2 - n, 0, n)) / portable_sine(step);
}

class QFactorials {
 public:
  QFactorials(int highest, int level) {
    for (int n = 1; n <= highest; ++n) values_.push_back(values_.back() * q_number(n, level));
  }

  long double operator()(int n) const { return values_.at(n); }

  [[nodiscard]] long double of_a_triangle(int a, int b, int c) const {
    const QFactorials& of = *this;
    return std::sqrt(of((a + b - c) / 2) * of((a - b + c) / 2) * of((b + c - a) / 2) / of((a + b + c) / 2 + 1));
  }

 private:
  std::vector<long double> values_{1};
};

// Racah's formula, as Kirillov and Reshetikhin deformed it. The spins must meet at each of the four corners.
double deformed_six_j(const std::array<int, 6>& two_j, int level) {
  constexpr long double kCancelled = 1e-16L;  // of the largest term
  const auto [a, b, c, d, e, f] = two_j;
  const std::array triads{(a + b + c) / 2, (a + e + f) / 2, (d + b + f) / 2, (d + e + c) / 2};
  const std::array quads{(a + b + d + e) / 2, (b + c + e + f) / 2, (a + c + d + f) / 2};
  const QFactorials factorial(std::ranges::max(quads) + 1, level);
  long double sum = 0;
  long double largest = 0;
  for (int z = std::ranges::max(triads); z <= std::ranges::min(quads); ++z) {
    long double term = factorial(z + 1);
    if (term == 0) break;
    for (const int triad : triads) term /= factorial(z - triad);
    for (const int quad : quads) term /= factorial(quad - z);
    sum += parity_sign(z) * term;
    largest = std::max(largest, term);
  }
  if (std::abs(sum) < kCancelled * largest) return 0;
  return static_cast<double>(sum * factorial.of_a_triangle(a, b, c) * factorial.of_a_triangle(a, e, f) *
                             factorial.of_a_triangle(d, b, f) * factorial.of_a_triangle(d, e, c));
}

}  // namespace

SpinRange Algebra::fuse(int a, int b) const {
  SpinRange range = coupled({a, b});
  if (level_ != kUndeformed) range.high = std::min(range.high, 2 * level_ - a - b);
  return range;
}

double Algebra::dimension(int two_j) const {
  return level_ == kUndeformed ? two_j + 1 : static_cast<double>(q_number(two_j + 1, level_));
}

double Algebra::six_j(const std::array<int, 6>& two_j) {
  return six_js_.get(key_of_six_j(two_j), [&] {
    if (level_ == kUndeformed) return dualym::six_j(two_j);
    const auto [a, b, c, d, e, f] = two_j;
    const bool meet =
        fuse(a, b).contains(c) && fuse(a, e).contains(f) && fuse(d, b).contains(f) && fuse(d, e).contains(c);
    return meet ? deformed_six_j(two_j, level_) : 0;
  });
}

}  // namespace dualym
