#include "dualym/su2/action.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace dualym {
namespace {

double series_at(const std::vector<double>& coefficients, double angle) {
  double sum = 0;
  double dimension = 0;
  for (const double coefficient : coefficients) sum += coefficient * std::sin(++dimension * angle) / std::sin(angle);
  return sum;
}

TEST(Action, TheWilsonSeriesSumsToTheExponential) {
  for (const double beta : {0.1, 2.3, 6.0}) {
    const CharacterExpansion series(Action::kWilson, beta, {});
    for (const double angle : {0.3, 1.5, 2.9}) {
      const double weight = std::exp(beta * std::cos(angle)) * beta / (2 * std::cyl_bessel_i(1, beta));
      EXPECT_NEAR(series_at(series.a, angle), weight, 1e-12);
      EXPECT_NEAR(series_at(series.plaquette, angle), weight * std::cos(angle), 1e-12);
    }
  }
}

TEST(Action, TheHeatKernelSumsToItsImages) {
  const double beta = 1.8;
  const double angle = 1.1;
  double images = 0;
  for (int winding = -3; winding <= 3; ++winding) {
    const double x = angle + 2 * std::numbers::pi * winding;
    images += x * std::exp(-beta * x * x / 2);
  }
  const double expected =
      std::exp(0.5 / beta) * std::sqrt(std::numbers::pi / 2 * std::pow(beta, 3)) * images / std::sin(angle);
  EXPECT_NEAR(series_at(CharacterExpansion(Action::kHeatKernel, beta, {}).a, angle), expected, 1e-13);
}

TEST(Action, ACutWeightTurnsNegative) {
  EXPECT_GT(CharacterExpansion(Action::kHeatKernel, 2.15, 2).minimum(), 0);
  EXPECT_LT(CharacterExpansion(Action::kHeatKernel, 2.19, 2).minimum(), 0);
  EXPECT_LT(CharacterExpansion(Action::kHeatKernel, 1.8, 3).minimum(), 0);
}

}  // namespace
}  // namespace dualym
