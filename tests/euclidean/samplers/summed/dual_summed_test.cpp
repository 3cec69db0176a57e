#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <span>

#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/foam/spin_foam.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

// The estimator does not steer the chain, so the two runs differ by the corrections alone, whose mean must be zero.
TEST(ImprovedEstimator, AddsNoBiasAndCutsTheVariance) {
  for (testing::Experiment experiment : {testing::Experiment("dual-summed", "4", 1.3, "1", 1000, 40000),
                                         testing::Experiment("dual-summed", "2", 1.5, "1", 1000, 10000)}) {
    Workspace workspace;
    std::array<RunRecord, 2> runs;
    for (const bool improved : {false, true}) {
      experiment.method.improved = improved;
      runs[improved ? 1 : 0] = experiment.run(workspace, 2);
    }
    RatioSeries corrections;
    for (std::size_t replica = 0; replica < 2; ++replica) {
      const Bins& plain = runs[0].chains[replica].bins;
      const Bins& improved = runs[1].chains[replica].bins;
      for (std::size_t bin = 0; bin < plain.size(); ++bin) {
        ASSERT_EQ(plain.sum(bin, Bins::kPlain, kWatchedColumn), improved.sum(bin, Bins::kPlain, kWatchedColumn));
        const auto sweeps = static_cast<double>(plain.counts[bin]);
        corrections.push_back(
            {improved.sum(bin, Bins::kSigned, kWatchedColumn) - plain.sum(bin, Bins::kSigned, kWatchedColumn), sweeps,
             sweeps});
      }
    }
    const auto spin = [&](int run) { return reduce(runs[run], experiment.algorithm).front()["spin"]; };
    EXPECT_NEAR(total(corrections).ratio(), 0, 4 * jackknife(corrections));
    EXPECT_LT(jackknife(corrections), 0.02 * spin(0).mean);
    EXPECT_LT(spin(1).sigma_blocks, 0.85 * spin(0).sigma_blocks);
  }
}

// At this beta the foam is a gas of small closed surfaces. The terms left out are under 1e-4 of the whole.
TEST(ImprovedEstimator, MatchesTheStrongCouplingSeries) {
  const double beta = 0.8;
  const double c = std::exp(-3 / (2 * beta));
  const double c1 = std::exp(-8 / (2 * beta));
  // A site has 4 cubes of weight 4 c^6, and 36 pairs that share a face: of weight 4 c^10 with no wall between them, and
  // 12 c^10 c_1 with one of spin 1. It has 40 spheres of area 12, and a cube excludes itself and 18 others, which gives
  // (160 - 608) c^12. Each term counts by its total spin.
  const double series =
      (16 * 3 * std::pow(c, 6) + (144 * 5 + 432 * 6 * c1) * std::pow(c, 10) - 448 * 6 * std::pow(c, 12)) / 6;
  Workspace workspace;
  const Estimate spin = testing::Experiment("dual-summed", "8", beta, "1", 5000, 200000).point(workspace, 4)["spin"];
  EXPECT_NEAR(spin.mean, series, 4 * spin.sigma);
  EXPECT_LT(spin.sigma, 1e-3 * series);
}

// A lone cube of spin 1 has the weight 9 c_1^6. It must come and go many times in a run, or the run would miss it.
TEST(Proposals, CubesOfSpinOneDoNotLinger) {
  for (const char* algorithm : {"dual", "dual-summed"}) {
    const testing::Experiment experiment(algorithm, "4", 1.0, "1", 0, 200);
    Workspace workspace;
    Chain chain = experiment.start(workspace);
    SpinFoam foam(experiment.model.torus);
    const Cube cube = foam.cube(0, 3);
    foam.set_sides(cube, {2, 2, 2, 2, 2, 2});
    experiment.model.torus.box().for_each([&](const Coord& x) {
      const auto site = static_cast<int>(foam.torus().number(x));
      Vertex vertex{foam.spins(site)};
      for (int a = 0; a < kColours; ++a) vertex.links[a] = nth_intertwiner(vertex.spins.legs(a), 0);
      std::array<std::byte, 6> spins{};
      for (int plane = 0; plane < 6; ++plane) spins[plane] = static_cast<std::byte>(foam.plaquette(site, plane));
      const bool summed = experiment.algorithm->name == "dual-summed";
      testing::on_the_torus(chain).load_site(x, summed ? spins.data() : std::as_bytes(std::span(&vertex, 1)).data());
    });
    chain.sampler().restore(chain.sampler().save_state());
    const Columns shares = experiment.plan(1).design.families[0].schema.columns("spin_distribution");
    ASSERT_DOUBLE_EQ(experiment.measure(chain).values[shares.first + 2], 6.0 / 1536);
    experiment.finish(chain);
    EXPECT_EQ(experiment.measure(chain).values[shares.first + 2], 0) << algorithm;
  }
}

TEST(DualSummed, CountsAndFlagsRefusedMoves) {
  Workspace workspace;
  testing::Experiment experiment("dual-summed", "2", 1.8, "1", 10, 200);
  experiment.tuning.contraction.work = 200;
  const Point point = experiment.point(workspace, 2);
  EXPECT_GT(point.refused_moves, 0);
  EXPECT_TRUE(point.warns("refused-moves"));
}

}  // namespace
}  // namespace dualym::euclidean
