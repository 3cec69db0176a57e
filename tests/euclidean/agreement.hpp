// Runs a short experiment, and holds its estimates against others.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <string>

#include "euclidean/simulate.hpp"

namespace dualym::testing {

inline Point measured(const Experiment& experiment, int replicas = 2, std::uint64_t seed = 1) {
  Workspace workspace;
  return experiment.point(workspace, replicas, seed);
}

/// Within 4 sigma, which must itself be below a bound. It fails on NaN.
inline void expect_agreement(const Estimate& a, const Estimate& b, double sigma_bound, const std::string& what = "") {
  const double sigma = std::hypot(a.sigma, b.sigma);
  EXPECT_NEAR(a.mean, b.mean, 4 * sigma) << what;
  EXPECT_LT(sigma, sigma_bound) << what;
}

}  // namespace dualym::testing
