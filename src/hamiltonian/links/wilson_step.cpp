#include "dualym/hamiltonian/links/wilson_step.hpp"

#include <array>
#include <cmath>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {
namespace {

/// From this coupling on, the asymptotic series is good to rounding, and the closed forms begin to cancel.
constexpr double kLargeCoupling = 40;
constexpr int kAsymptoticTerms = 20;

/// Those of 1 - I_2 / I_1 in powers of 1 / coupling. They follow from u' = 1 - 3 u / coupling - u^2.
constexpr std::array<double, kAsymptoticTerms> asymptotic_coefficients() {
  std::array<double, kAsymptoticTerms> a{0, 1.5};
  for (int n = 2; n < kAsymptoticTerms; ++n) {
    a[n] = (n - 4) * a[n - 1] / 2;
    for (int k = 1; k < n; ++k) a[n] += a[k] * a[n - k] / 2;
  }
  return a;
}

/// I_2 / I_1, by its continued fraction.
double bessel_ratio(double coupling) {
  constexpr int kDepth = 120;
  double ratio = 0;
  for (int n = kDepth; n >= 2; --n) ratio = coupling / (2 * n + coupling * ratio);
  return ratio;
}

/// 1 - exp(-y), which does not cancel at a small y.
double decay(double y) {
  constexpr double kSmall = 1e-3;
  return y < kSmall ? y * (1 - y / 2 * (1 - y / 3 * (1 - y / 4))) : 1 - rounded_exp(-y);
}

/// By bisection of its logarithm.
double coupling_for(double distance) {
  constexpr int kHalvings = 64;
  double low = 1e-30;
  double high = 1e30;
  for (int halving = 0; halving < kHalvings; ++halving) {
    const double middle = std::sqrt(low * high);
    (TraceMoments(middle).distance > distance ? low : high) = middle;
  }
  return low;
}

}  // namespace

TraceMoments::TraceMoments(double coupling) {
  if (coupling < kLargeCoupling) {
    const double u = bessel_ratio(coupling);
    distance = 1 - u;
    variance = 1 - 3 * u / coupling - u * u;
    third = 3 * (u / coupling - variance) / coupling - 2 * u * variance;
    return;
  }
  constexpr std::array kCoefficients = asymptotic_coefficients();
  double power = 1;
  for (int n = 1; n < kAsymptoticTerms; ++n) {
    power /= coupling;
    distance += kCoefficients[n] * power;
    variance += n * kCoefficients[n] * power / coupling;
    third -= n * (n + 1) * kCoefficients[n] * power / (coupling * coupling);
  }
}

// The mean trace is exp(-3/4 tau), and its derivatives give those of the coupling.
WilsonStep::WilsonStep(double tau)
    : tau_(tau),
      coupling_(static_cast<float>(coupling_for(decay(casimir(1) * tau)))),
      moments_(coupling_),
      slope_(-casimir(1) * moments_.mean() / moments_.variance),
      curvature_(-casimir(1) * slope_ *
                 (1 - moments_.mean() * moments_.third / (moments_.variance * moments_.variance))) {}

double WilsonStep::plain_estimate(const Means& means) const { return slope_ * (means.distance - moments_.distance); }

// The divergence of f is -3 U M. So by parts, 3 U M has the same mean as f times the gradient of the weight's
// logarithm.
double WilsonStep::virial_distance(const Means& means) const {
  return means.distance + (3 * means.overlap / coupling_ - means.electric_pull - means.magnetic_pull) / 2;
}

double WilsonStep::virial_estimate(const Means& means) const {
  return plain_estimate({.distance = virial_distance(means)});
}

double WilsonStep::slope_of_the_virial(const Means& means) const {
  const double growth = slope_ / coupling_;
  const double slope_of_the_distance =
      -(3 * means.overlap / coupling_ * growth + means.magnetic_pull * (1 / tau_ - growth)) / 2;
  return curvature_ * (virial_distance(means) - moments_.distance) +
         slope_ * (slope_of_the_distance + slope_ * moments_.variance);
}

}  // namespace dualym::hamiltonian
