#include "dualym/euclidean/samplers/conventional/multilevel_pilot.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <optional>

namespace dualym::euclidean {
namespace {

/// Each slab's average has a signal that falls with its thickness, and a noise of 1 in a sample.
SlabScheme chosen(int time, double signal_of_two, double signal_of_four) {
  MultilevelPilot pilot(time);
  while (const std::optional<SlabScheme> trial = pilot.trial()) {
    const double signal = trial->thickness == 2 ? signal_of_two : signal_of_four;
    pilot.hear(std::pow(signal + 1.0 / trial->updates, time / trial->thickness));
  }
  return pilot.best();
}

TEST(MultilevelPilot, FindsTheLeastVarianceForTheCost) {
  const SlabScheme thin = chosen(8, 3.0 / 1024, 1e-5);  // N (S + 1 / N)^4 is least at N = 3 / S
  EXPECT_EQ(thin.thickness, 2);
  EXPECT_NEAR(std::log2(thin.updates), 10, 0.6);
  const SlabScheme thick = chosen(8, 0.5, 1.0 / 128);
  EXPECT_EQ(thick.thickness, 4);
  EXPECT_NEAR(std::log2(thick.updates), 7, 0.6);
  EXPECT_LE(chosen(2, 10, 10).updates, 2);
}

}  // namespace
}  // namespace dualym::euclidean
