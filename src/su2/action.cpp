#include "dualym/su2/action.hpp"

#include <algorithm>
#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>
#include <utility>

namespace dualym {
namespace {

double coefficient(Action action, double beta, int n) {
  if (n < 0) return 0;
  // The Casimir is taken in twice-spins. The paper prints j(j+1), which its own results contradict: docs/model.md.
  if (action == Action::kHeatKernel) return (n + 1) * std::exp(-n * (n + 2) / (2 * beta));
  const long double x = beta;  // I_n(1000) overflows a double
  return static_cast<double>((n + 1) * boost::math::cyl_bessel_i(n + 1, x) / boost::math::cyl_bessel_i(1, x));
}

}  // namespace

CharacterExpansion::CharacterExpansion(Action action, double beta, Cutoff cutoff) {
  constexpr double kRounding = 1e-17;
  for (int n = 0; n < distribution_size(cutoff) || (!cutoff && n * plaquette.back() > kRounding); ++n) {
    a.push_back(coefficient(action, beta, n));
    plaquette.push_back((coefficient(action, beta, n - 1) + coefficient(action, beta, n + 1)) / 2);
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
