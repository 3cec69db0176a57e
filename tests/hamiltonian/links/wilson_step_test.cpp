#include "dualym/hamiltonian/links/wilson_step.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace dualym::hamiltonian {
namespace {

/// The mean of (1 - tr U / 2 - about)^power under Wilson's weight. The trapezoid rule converges fast on a circle.
double moment_by_quadrature(double coupling, int power, double about) {
  constexpr int kPoints = 4000;
  const double widest = std::min(std::numbers::pi, 15 / std::sqrt(coupling));
  double sum = 0;
  double norm = 0;
  for (int k = 1; k < kPoints; ++k) {
    const double angle = widest * k / kPoints;
    const double distance = 2 * std::pow(std::sin(angle / 2), 2);
    const double weight = std::pow(std::sin(angle), 2) * std::exp(-coupling * distance);
    sum += weight * std::pow(distance - about, power);
    norm += weight;
  }
  return sum / norm;
}

TEST(TraceMoments, MatchQuadratureOnBothSidesOfTheAsymptoticSeries) {
  for (const double coupling : {0.01, 1.0, 7.0, 39.9, 40.1, 500.0, 1e7}) {
    const TraceMoments moments(coupling);
    const double distance = moment_by_quadrature(coupling, 1, 0);
    EXPECT_NEAR(moments.distance / distance, 1, 1e-10) << coupling;
    EXPECT_NEAR(moments.variance / moment_by_quadrature(coupling, 2, distance), 1, 1e-9) << coupling;
    EXPECT_NEAR(moments.third / -moment_by_quadrature(coupling, 3, distance), 1, 1e-7) << coupling;
  }
}

TEST(WilsonStep, IsExactForSpinHalf) {
  for (const double tau : {1e-8, 1e-3, 0.05, 1.0, 10.0})
    EXPECT_NEAR(TraceMoments(WilsonStep(tau).coupling()).distance / -std::expm1(-0.75 * tau), 1, 1e-6) << tau;
}

TEST(WilsonStep, GivesTheSlopeOfItsEstimate) {
  constexpr double kChange = 0.003;
  for (const double tau : {1e-4, 0.05, 1.0}) {
    const auto estimate_at = [&](double own) {
      const double growth_of_the_pull = own / tau * WilsonStep(tau).coupling() / WilsonStep(own).coupling();
      return WilsonStep(own).virial_estimate({0.4 * tau, 0.8, 0.3 * tau, 0.2 * tau * growth_of_the_pull});
    };
    const double rise = estimate_at(tau * (1 + kChange)) - estimate_at(tau * (1 - kChange));
    EXPECT_NEAR(WilsonStep(tau).slope_of_the_virial({0.4 * tau, 0.8, 0.3 * tau, 0.2 * tau}) * tau * tau,
                rise * tau / (2 * kChange), 2e-4)
        << tau;
  }
}

}  // namespace
}  // namespace dualym::hamiltonian
