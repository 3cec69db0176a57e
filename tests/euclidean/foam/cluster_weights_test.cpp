#include "dualym/euclidean/foam/cluster_weights.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <optional>
#include <random>

#include "dualym/euclidean/foam/cube_shortcuts.hpp"
#include "dualym/euclidean/foam/sheet.hpp"

namespace dualym::euclidean {
namespace {

// A random walk through foams. Every local ratio, by a shortcut or from remembered clusters, must be that of two whole
// contractions from scratch.
void check_random_walk(SpinFoam& foam, int moves) {
  VertexTensors tensors({.log2_slots = 12});
  Network network({}, false);
  ClusterWeights local(foam, tensors, network, 4);
  ClusterWeights scratch(foam, tensors, network, 0);
  std::mt19937 random(4);
  std::map<double, int> shortcuts;
  int total_spin = 0;
  ScaledReal weight = scratch.whole();
  for (int move = 0; move < moves; ++move) {
    const auto number = static_cast<int>(random() % 128);
    const Cube cube = foam.cube(number / 4, number % 4);
    const SixSpins before = foam.sides(cube);
    SixSpins after{};
    int gain = 0;
    const bool all_up = random() % 20 == 0;
    for (int side = 0; side < 6; ++side) {
      after[side] = before[side] + (before[side] == 0 || all_up || random() % 6 == 0 ? 1 : -1);
      gain += after[side] - before[side];
    }
    const std::optional<double> shortcut = shortcut_ratio(foam, cube, before, after);
    const auto& links = cube.colour->links;
    const ClusterWeights::Region region{cube.corners, 1U << links[0] | 1U << links[1] | 1U << links[2]};
    const ScaledReal old_part = shortcut ? ScaledReal{} : local.before(region);
    foam.set_sides(cube, after);
    const double ratio = shortcut ? *shortcut : local.after(region).over(old_part);
    const ScaledReal new_weight = scratch.whole();
    ASSERT_NEAR(ratio, new_weight.over(weight), 1e-9 * (1 + std::abs(ratio))) << move;
    if (shortcut) ++shortcuts[*shortcut];

    if (std::abs(ratio) < 1e-8 ||
        std::abs(ratio) * std::pow(total_spin < 40 ? 1.3 : 0.7, gain) < std::generate_canonical<double, 32>(random)) {
      foam.set_sides(cube, before);
      continue;
    }
    shortcut ? local.forget(cube.corners) : local.commit();
    weight = new_weight;
    total_spin += gain;
  }
  for (const double ratio : {0.0, 1.0 / 16, 0.25, 1.0, 4.0, 16.0, 16.0 / 81}) EXPECT_GT(shortcuts[ratio], 0) << ratio;
}

TEST(ClusterWeights, LocalRatiosAndShortcutsMatchWholeWeights) {
  SpinFoam foam(Torus{{2, 4, 2, 2}});
  check_random_walk(foam, 60000);
}

TEST(ClusterWeights, TheyDoSoWithASource) {
  for (const Sheet& sheet : {Sheet::strip(0, 1), Sheet::staircase(1, 2, 1), Sheet::staircase(2, 1, 0)}) {
    SpinFoam foam(Torus{{4, 2, 2, 2}});
    for (const int site : span_sheet(sheet, foam)) foam.set_plaquette(site, kChargePlane, 1);
    check_random_walk(foam, 40000);
  }
}

}  // namespace
}  // namespace dualym::euclidean
