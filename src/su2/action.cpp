#include "dualym/su2/action.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "dualym/engine/support/portable_math.hpp"

namespace dualym {
namespace {

/// I_(n+1)(x) / I_1(x), as a product of ratios of neighbours, which come from their continued fraction.
long double bessel_ratio(int n, long double x) {
  long double product = 1;
  long double ratio = 0;
  for (int k = n + 30 + static_cast<int>(std::sqrt(60 * static_cast<double>(x))); k >= 1; --k) {
    ratio = x / (2 * (k + 1) + x * ratio);  // I_(k+1) / I_k
    if (k <= n) product *= ratio;
  }
  return product;
}

// No function of the C library enters, as the bins would follow its last bits.
double coefficient(Action action, double beta, int n) {
  if (n < 0) return 0;
  // The Casimir is taken in twice-spins. The paper prints j(j+1), which its own results contradict: docs/model.md.
  if (action == Action::kHeatKernel) return (n + 1) * rounded_exp(-n * (n + 2) / (2 * beta));
  return static_cast<double>((n + 1) * bessel_ratio(n, beta));
}

double plaquette_coefficient(Action action, double beta, int n) {
  return (coefficient(action, beta, n - 1) + coefficient(action, beta, n + 1)) / 2;
}

double slope(Action action, double beta, int n) {
  if (n <= 0) return 0;
  const double own = coefficient(action, beta, n);
  if (action == Action::kHeatKernel) return own * n * (n + 2) / (2 * beta * beta);
  return plaquette_coefficient(action, beta, n) - own * plaquette_coefficient(action, beta, 0);
}

}  // namespace

CharacterExpansion::CharacterExpansion(Action action, double beta, Cutoff cutoff) {
  constexpr double kRounding = 1e-17;
  for (int n = 0; n < distribution_size(cutoff) || (!cutoff && n * plaquette.back() > kRounding); ++n) {
    a.push_back(coefficient(action, beta, n));
    plaquette.push_back(plaquette_coefficient(action, beta, n));
    a_slope.push_back(slope(action, beta, n));
    plaquette_slope.push_back((slope(action, beta, n - 1) + slope(action, beta, n + 1)) / 2);
  }
}

double CharacterExpansion::minimum() const {
  constexpr int kAngles = 2048;
  double least = 1;
  for (int k = 0; k <= kAngles; ++k) {
    const double trace = 2 * std::cos(std::numbers::pi * k / kAngles);
    double character = 1;
    double previous = 0;
    double weight = 0;
    for (const double a_n : a) {
      weight += a_n * character;
      previous = std::exchange(character, trace * character - previous);
    }
    least = std::min(least, weight);
  }
  return least;
}

}  // namespace dualym
