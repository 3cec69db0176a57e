#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>

#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

using testing::Experiment;

TEST(Observables, TheTwistMatchesItsStrongCouplingValue) {
  for (const char* algorithm : {"dual", "dual-summed"}) {
    Workspace workspace;
    const Point point = Experiment(algorithm, "2", 0.8, "1", 100, 300000).point(workspace, 4);
    EXPECT_NEAR(point["twist"].mean, 1 - 8 * std::exp(-4 * 3 / 1.6), 4 * point["twist"].sigma) << algorithm;
    EXPECT_LT(point["twist"].sigma, 1.5e-4);
  }
}

TEST(Observables, TheTwoSidesAgreeOnThePlaquetteAndEverySpin) {
  Workspace workspace;
  const Point dual = Experiment("dual-summed", "2", 1.6, "1", 100, 5000).point(workspace, 4);
  const Point links = Experiment("conventional", "2", 1.6, "1", 100, 20000).point(workspace, 4);
  for (const std::size_t observable : {1, 2}) {
    for (std::size_t k = 0; k < dual.results[observable].values.size(); ++k) {
      const Estimate& a = dual.results[observable].values[k];
      const Estimate& b = links.results[observable].values[k];
      EXPECT_NEAR(a.mean, b.mean, 4 * std::hypot(a.sigma, b.sigma));
      EXPECT_LT(std::hypot(a.sigma, b.sigma), 0.04 * a.mean);
    }
  }
}

TEST(Observables, TheSignsAreThoseOfOtherCodes) {
  Workspace workspace;
  const Estimate links = Experiment("conventional", "2", 1.4, "1/2", 500, 20000).point(workspace, 4)["sign"];
  EXPECT_NEAR(links.mean, 0.1454, 4 * links.sigma);
  EXPECT_LT(links.sigma, 0.008);
  const Estimate foams = Experiment("dual", "2", 1.8, "1", 500, 5000).point(workspace, 4)["sign"];
  EXPECT_NEAR(foams.mean, 0.143, 4 * std::hypot(foams.sigma, 0.002));
  EXPECT_LT(foams.sigma, 0.03);
}

TEST(Observables, TheHighestCutoffsRunAndAgreeWithALowOne) {
  Workspace workspace;
  const Estimate low = Experiment("dual-summed", "2", 1.3, "2", 100, 5000).point(workspace, 4)["spin"];
  for (const char* algorithm : {"dual", "dual-summed"}) {
    const Estimate high = Experiment(algorithm, "2", 1.3, "6", 100, 10000).point(workspace, 4)["spin"];
    EXPECT_NEAR(high.mean, low.mean, 4 * std::hypot(high.sigma, low.sigma));
    EXPECT_LT(std::hypot(high.sigma, low.sigma), 0.04 * low.mean);
  }
}

TEST(ErrorBars, ARunThatIsShortAgainstASlowModeIsFlagged) {
  Workspace workspace;
  EXPECT_TRUE(Experiment("dual-paper", "2", 1.4, "1", 1000, 5000).point(workspace, 1, 4).warns("few-moves"));
  EXPECT_TRUE(Experiment("dual", "2", 1.500000053, "1", 200, 2000).point(workspace, 1, 1).warns("few-events"));
}

TEST(ErrorBars, ASpinThatWasNeverSeenHasALimit) {
  Workspace workspace;
  const Estimate top =
      Experiment("dual", "2", 1.0, "2", 100, 2000).point(workspace, 1).values("spin_distribution").back();
  EXPECT_EQ(top.mean, 0);
  EXPECT_GT(top.sigma, 0);
}

TEST(ErrorBars, LinksAtATinyCouplingAreNotFrozen) {
  Workspace workspace;
  const Point point = Experiment("conventional", "2", 0.04, "1", 100, 1000).point(workspace, 2);
  EXPECT_FALSE(point.warns("frozen"));
  EXPECT_NEAR(point["plain_plaquette"].mean, 0, 4 * point["plain_plaquette"].sigma);
  EXPECT_LT(point["plain_plaquette"].sigma, 0.003);
}

/// The scatter of the means of many seeds, over the root mean square of their quoted sigmas.
double scatter_over_sigma(const Experiment& experiment, int seeds) {
  Workspace workspace;
  double sum = 0;
  double squares = 0;
  double variances = 0;
  for (int seed = 0; seed < seeds; ++seed) {
    const Estimate spin = experiment.point(workspace, 8, seed)["spin"];
    sum += spin.mean;
    squares += spin.mean * spin.mean;
    variances += spin.sigma * spin.sigma;
  }
  return std::sqrt((squares - sum * sum / seeds) / (seeds - 1) / (variances / seeds));
}

// With 100 seeds the ratio is known to 7%, so the tolerance is 4 sigma. Taking the larger of two estimates of sigma
// puts its mean near 0.9.
TEST(ErrorBars, AreHonestForDual) {
  EXPECT_NEAR(scatter_over_sigma({"dual", "2", 1.3, "1", 100, 1000}, 100), 0.92, 0.28);
}

TEST(ErrorBars, AreHonestForConventional) {
  EXPECT_NEAR(scatter_over_sigma({"conventional", "2", 1.8, "1", 100, 500}, 100), 0.92, 0.28);
}

TEST(ErrorBars, AreHonestWithTheImprovedEstimator) {
  EXPECT_NEAR(scatter_over_sigma({"dual-summed", "4", 1.1, "1", 1000, 1500}, 100), 0.92, 0.28);
}

}  // namespace
}  // namespace dualym::euclidean
