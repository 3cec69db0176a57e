#include "dualym/engine/statistics/analysis.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <random>
#include <string_view>
#include <vector>

#include "dualym/engine/statistics/warnings.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

bool warns(const Findings& findings, std::string_view code) {
  return std::ranges::any_of(findings, [&](const Finding& finding) { return finding.kind.code == code; });
}

/// Series with a known autocorrelation time, which a test may spoil.
struct Synthetic {
  using Spoil = std::function<void(int replica, double progress, Measurement&)>;
  static constexpr double kSpread = 0.01;

  Synthetic(int sweeps, double tau, const Spoil& spoil = {}) : bins(8) {
    std::mt19937 random(5);
    std::normal_distribution normal;
    const double memory = (2 * tau - 1) / (2 * tau + 1);
    for (int replica = 0; replica < 8; ++replica) {
      double x = normal(random);
      for (int sweep = 0; sweep < sweeps; ++sweep) {
        x = memory * x + std::sqrt(1 - memory * memory) * normal(random);
        Measurement measurement{1, {0.05 + kSpread * x, 0.5, 0.9, 0.1, 0}, {}};
        if (spoil) spoil(replica, 1.0 * sweep / sweeps, measurement);
        bins[replica].add(measurement);
      }
      replicas.push_back(&bins[replica]);
    }
    analysis = analyse({&schema, replicas});
  }

  [[nodiscard]] Findings warnings() const {
    Findings found = find_warnings({&schema, replicas}, analysis, circumstances);
    algorithm->check_ensemble({{{3}, kVacuum, {&schema, replicas}, analysis, moves, refused}, model, 3}, found);
    return found;
  }

  std::vector<Bins> bins;
  Replicas replicas;
  Analysis analysis;
  Model model{{{16, 16, 16, 16}}};
  Schema schema = shared_observables(model);
  const TorusAlgorithm* algorithm = &dual_algorithm();
  std::vector<MoveTotal> moves{{.name = "cube", .accepted = 100000}};
  std::int64_t refused = 0;
  Circumstances circumstances{.thermalizations = {1000}, .accepted_moves = 100000};
};

TEST(Bins, StayBoundedAndKeepEverySweep) {
  Bins bins;
  for (int sweep = 1; sweep <= 100001; ++sweep) bins.add({sweep % 4 == 0 ? -1 : 1, {2}, {}});
  EXPECT_LE(bins.size(), Bins::kCapacity);
  EXPECT_EQ(bins.sweeps(), 100001);
  EXPECT_EQ(bins.counts.front(), 1024);
  EXPECT_EQ(bins.signs.front(), 512);
  EXPECT_EQ(bins.sum(0, Bins::kPlain, 0), 2048);
  EXPECT_EQ(bins.sum(0, Bins::kSigned, 0), 1024);
  EXPECT_EQ(bins.sum(0, Bins::kSquare, 0), 4096);
}

TEST(Jackknife, IsTheStandardErrorForAPlainMean) {
  EXPECT_NEAR(jackknife({{1, 1, 1}, {2, 1, 1}, {6, 1, 1}}), std::sqrt(7.0 / 3), 1e-14);
  EXPECT_TRUE(std::isnan(jackknife({{1, 1, 1}})));
}

TEST(Analysis, RecoversAKnownAutocorrelationTimeAndWarnsOfNothing) {
  const Synthetic series(40000, 10);
  const Estimate& spin = series.analysis.columns[kWatchedColumn];
  EXPECT_NEAR(spin.sigma_blocks / (Synthetic::kSpread * std::sqrt(2 * 10 / 320000.0)), 1, 0.2);
  EXPECT_GE(spin.sigma, spin.sigma_replicas);
  EXPECT_NEAR(spin.tau_int, 10, 2.5);
  EXPECT_GE(series.analysis.block_sweeps, 500);
  EXPECT_TRUE(series.warnings().empty());
}

TEST(Analysis, StatesTheBlockLengthThatItUsed) {
  const Synthetic series(40000, 0.5);
  for (const std::size_t replicas : {1, 2}) {
    const Sample sample{&series.schema, {series.replicas.begin(), series.replicas.begin() + replicas}};
    EXPECT_EQ(analyse(sample).block_sweeps, 512);
    EXPECT_EQ(analyse(sample, 1000).block_sweeps, 1024);
    EXPECT_EQ(analyse(sample, 1e9).block_sweeps, 40000);
  }
}

TEST(Analysis, BlocksFollowTheSlowestObservable) {
  std::mt19937 random(3);
  double slow = 0.4;
  const Synthetic series(
      8000, 0.5, [&](int, double, Measurement& m) { m.values[1] = slow = random() % 200 == 0 ? 1 - slow : slow; });
  EXPECT_GT(series.analysis.slowest_tau, 50);
  EXPECT_GE(series.analysis.block_sweeps, 2048);
}

// The true share is 1e-4 in each of 32 000 sweeps, so a run sees about three events, and sometimes none.
TEST(Analysis, ARareValueHasAnHonestErrorBar) {
  std::mt19937 random(4);
  const Schema schema{{{"busy"}, {.name = "rare", .event = 0.05}}};
  for (int trial = 0; trial < 200; ++trial) {
    Bins bins;
    for (int sweep = 0; sweep < 32000; ++sweep)
      bins.add({1, {1.0 * (random() % 2), random() % 10000 == 0 ? 1.0 : 0.0}, {}});
    const Estimate rare = analyse({&schema, {&bins}}).columns[1];
    ASSERT_NEAR(rare.mean, 1e-4, 4 * rare.sigma);
    ASSERT_LT(rare.sigma, 4e-4);
  }
}

// Short episodes are common. The long ones make a third of the mean, and one run in seven has none.
TEST(Analysis, AllowsForALongEpisodeThatARunHasMissed) {
  std::mt19937 random(4);
  const Schema schema{{{"busy"}, {.name = "occupied", .event = 1}}};
  for (int trial = 0; trial < 200; ++trial) {
    Bins bins;
    double slow = 0;
    for (int sweep = 0, left = 0; sweep < 20000; ++sweep, --left) {
      if (random() % 40 == 0) slow = 1.0 * (random() % 2);
      if (left <= 0 && random() % 20 == 0) left = 1;
      if (left <= 0 && random() % 10000 == 0) left = 250;
      bins.add({1, {slow, left > 0 ? 1.0 : 0.0}, {}});
    }
    const Estimate occupied = analyse({&schema, {&bins}}).columns[1];
    ASSERT_NEAR(occupied.mean, 0.072, 4 * occupied.sigma);
    ASSERT_LT(occupied.sigma, 0.1);
  }
}

TEST(Warnings, ALostSignLeavesNoResult) {
  std::mt19937 random(6);
  const Synthetic series(4000, 1, [&](int, double, Measurement& m) { m.sign = random() % 2 == 0 ? 1 : -1; });
  EXPECT_TRUE(warns(series.warnings(), "no-signal"));
  EXPECT_TRUE(std::isnan(series.analysis.columns[kWatchedColumn].mean));
}

TEST(Warnings, AShortRunAndAShortThermalization) {
  const Synthetic series(2000, 400);
  EXPECT_TRUE(warns(series.warnings(), "short-run"));
  EXPECT_TRUE(warns(series.warnings(), "short-thermalization"));
}

TEST(Warnings, Drift) {
  const Synthetic series(4000, 1, [](int, double t, Measurement& m) { m.values[0] -= 0.01 * std::exp(-20 * t); });
  EXPECT_TRUE(warns(series.warnings(), "drift"));
}

TEST(Warnings, ReplicasThatDisagreeRaiseSigma) {
  const Synthetic series(4000, 1, [](int replica, double, Measurement& m) { m.values[0] += 0.001 * replica; });
  EXPECT_TRUE(warns(series.warnings(), "replicas-disagree"));
  EXPECT_GT(series.analysis.columns[kWatchedColumn].sigma, 0.0007);
}

TEST(Warnings, DriftAndDisagreementAreSeenInAnyColumn) {
  std::mt19937 random(8);
  std::normal_distribution noise(0.5, 0.01);
  const Synthetic drifting(
      4000, 1, [&](int, double t, Measurement& m) { m.values[1] = noise(random) + (t < 0.25 ? 0.001 : 0); });
  EXPECT_TRUE(warns(drifting.warnings(), "drift"));
  const Synthetic apart(4000, 1,
                        [&](int replica, double, Measurement& m) { m.values[1] = noise(random) + 0.0005 * replica; });
  EXPECT_TRUE(warns(apart.warnings(), "replicas-disagree"));
}

// Twenty episodes take 2.5% from the sign. They matter only if the observables differ in them.
TEST(Warnings, RareNegativeWeightsCountOnlyWhereTheyMoveAValue) {
  for (const double shift : {0.0, 0.05}) {
    const Synthetic series(4000, 1, [&](int replica, double t, Measurement& m) {
      if (std::fmod(t + 0.13 * replica, 0.4) >= 0.005) return;
      m.sign = -1;
      m.values[0] += shift;
    });
    EXPECT_EQ(warns(series.warnings(), "few-events"), shift > 0);
  }
}

TEST(Warnings, OneChainFallsIntoTheDensePhase) {
  std::mt19937 random(7);
  const Synthetic series(4000, 1, [&](int replica, double t, Measurement& m) {
    if (replica != 3 || t < 0.9) return;
    m.values[0] += 0.17;
    m.sign = random() % 2 == 0 ? 1 : -1;
  });
  EXPECT_TRUE(warns(series.warnings(), "dense-phase"));
}

TEST(Warnings, NothingChangedSoThereIsNoErrorBar) {
  const Synthetic series(1000, 1, [](int, double, Measurement& m) { m.values[0] = 0; });
  EXPECT_TRUE(warns(series.warnings(), "frozen"));
  EXPECT_TRUE(std::isnan(series.analysis.columns[kWatchedColumn].sigma));
}

TEST(Warnings, ThoseThatComeFromCircumstances) {
  Synthetic series(1000, 1, [](int, double, Measurement& m) { m.values[4] = 0.01; });
  series.circumstances.accepted_moves = 5;
  series.refused = 1;
  series.algorithm = &dual_summed_algorithm();
  for (const char* code : {"cutoff", "few-moves", "refused-moves"}) EXPECT_TRUE(warns(series.warnings(), code)) << code;
  series.algorithm = &conventional_algorithm();
  EXPECT_TRUE(warns(series.warnings(), "heavy-tails"));
  EXPECT_TRUE(warns(Synthetic(0, 1).warnings(), "no-data"));
}

}  // namespace
}  // namespace dualym::euclidean
