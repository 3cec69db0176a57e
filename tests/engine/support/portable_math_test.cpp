#include "dualym/engine/support/portable_math.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace dualym {
namespace {

TEST(PortableMath, AgreesWithTheCLibraryToItsLastPlace) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> spread(-700, 700);
  for (int trial = 0; trial < 20000; ++trial) {
    const double x = spread(random) * std::pow(0.5, trial % 40);
    const double y = std::exp(x);
    ASSERT_NEAR(rounded_exp(x), y, 2.3e-16 * y);
    ASSERT_NEAR(rounded_log(y), std::log(y), 2.3e-16 * std::abs(std::log(y)));
    ASSERT_NEAR(quick_log(y), std::log(y), 2e-15 * std::abs(std::log(y)));
    ASSERT_NEAR(rounded_log1p(y), std::log1p(y), 2.3e-16 * std::log1p(y));
    ASSERT_NEAR(rounded_pow(y, 0.75), std::pow(y, 0.75), 4.5e-16 * std::pow(y, 0.75));
  }
}

}  // namespace
}  // namespace dualym
