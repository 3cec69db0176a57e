#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "dualym/engine/schedule/placing/placement.hpp"
#include "dualym/engine/schedule/saving/checkpoints.hpp"
#include "support/simulated_cluster.hpp"

namespace dualym {
namespace {

using testing::SimulatedCluster;

/// Two rungs of the four make the target's variance.
SimulatedCluster ladder(int ranks) {
  return {{{"a", {1e-3, 5e-3, 2, 0}},
           {"b", {1e-3, 1e-2, 3, 0}},
           {"c", {1e-3, 1e-2, 3, 1e-4}},
           {"d", {2e-3, 2e-2, 3, 8e-4}}},
          200,
          ranks,
          1e-4,
          1e-3};
}

TEST(Allocation, IsNeymansAndMeetsEveryEntry) {
  const std::vector<double> one =
      Allocation({{1, 10, 0, 1e9, {40}}, {4, 10, 0, 1e9, {10}}, {1, 10, 50, 1e9, {0}}}).to_meet();
  EXPECT_NEAR(one[0], 800, 2);  // sqrt(v / c) times the sum of sqrt(v c)
  EXPECT_NEAR(one[1], 200, 1);
  EXPECT_EQ(one[2], 50);
  const std::vector<double> two = Allocation({{1, 10, 0, 1e9, {100, 0}}, {1, 10, 0, 1e9, {0, 4}}}).to_meet();
  EXPECT_NEAR(two[0], 1000, 10);
  EXPECT_NEAR(two[1], 40, 1);
}

TEST(Placement, KeepsWithinMemoryAndMovesOnlyWhereItPays) {
  std::vector<Load> loads{{1, {.amount = 1}, 0}, {1, {.amount = 2}, 0}, {1, {.amount = 3}}, {0, {}, 1}};
  place_loads(loads, 2, 1, 1);
  EXPECT_THAT(std::vector({loads[0].team, loads[1].team, loads[2].team, loads[3].team}),
              ::testing::ElementsAre(std::nullopt, 0, 1, std::nullopt));
  for (const double worth : {0.6, 0.4}) {
    loads = {{1, {.amount = 1}, 0}, {1, {.amount = 1}, 0}};
    place_loads(loads, 2, 2, worth);
    EXPECT_EQ(loads[0].team != loads[1].team, worth < 0.5);
  }
}

TEST(Scheduler, ReachesATargetInNearlyTheIdealTimeAndForeseesIt) {
  for (const int ranks : {1, 2, 24, 192}) {
    SimulatedCluster cluster = ladder(ranks);
    cluster.run.target = {"x", {}, Target::kRelative, 3 * cluster.ideal_sigma(3600)};
    const double seconds = cluster.finish();
    EXPECT_NEAR(seconds / 3600, 1.05, 0.25) << ranks;
    for (const auto& [when, left] : cluster.forecasts) {
      if (when < seconds / 5 || when > seconds * 0.7) continue;
      EXPECT_LT(std::abs(std::log(left / (seconds - when))), std::log(2)) << ranks;
    }
  }
}

TEST(Scheduler, MovesChainsSoThatRanksFinishTogether) {
  for (const int ranks : {2, 3, 5}) {
    SimulatedCluster cluster = ladder(ranks);
    cluster.run.sweeps = 10000;
    const double seconds = cluster.finish();
    double work = 0;
    for (const ChainRecord& chain : cluster.run.chains) {
      EXPECT_EQ(chain.sweeps_done, 10200);
      work += chain.cpu_seconds;
    }
    EXPECT_LT(seconds, 1.1 * std::max(work / ranks, 200.4)) << ranks;
  }
}

}  // namespace
}  // namespace dualym
