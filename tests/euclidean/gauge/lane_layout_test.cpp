#include "dualym/euclidean/gauge/lane_layout.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace dualym::euclidean {
namespace {

void check_layout(const Domain& domain, int lanes) {
  const LaneLayout layout(domain, lanes);
  const auto parity = [](const Coord& x) { return (x[0] + x[1] + x[2] + x[3]) & 1; };
  std::vector<Coord> places;
  layout.stored().for_each([&](const Coord& place) { places.push_back(place); });
  domain.stored().for_each([&](const Coord& x) {
    const LaneLayout::Slot home = layout.home(x);
    ASSERT_EQ(layout.site(places.at(home.packet), home.lane), x);
  });
  layout.inner().for_each([&](const Coord& place) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Coord x = layout.site(place, lane);
      ASSERT_EQ(parity(x), parity(place));
      for (int step = 0; step < 8; ++step) {
        const int side = 2 * (step % 2) - 1;
        const Coord& next = places.at(layout.packet(place) + layout.step(place, step / 2, side));
        ASSERT_EQ(domain.torus().wrap(layout.site(next, lane)), domain.torus().wrap(shifted(x, step / 2, side)));
      }
    }
  });
}

TEST(LaneLayout, GivesEverySiteAHomeAndWholePacketsAsNeighbours) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 150; ++trial) {
    Torus torus;
    Coord grid{};
    for (int mu = 0; mu < 4; ++mu) {
      torus.extents[mu] = 2 + 2 * static_cast<int>(random() % 5);
      grid[mu] = trial % 3 == 0 ? 1 : 1 + static_cast<int>(random() % std::min(3, torus.extents[mu] / 2));
    }
    for (const int lanes : {1, 4, 8})
      check_layout(Domain(torus, grid, static_cast<int>(random() % volume(grid))), lanes);
  }
}

TEST(LaneLayout, WastesNoLaneOnAWholeLattice) {
  for (const Coord& extents : {Coord{2, 2, 2, 2}, {6, 6, 6, 6}, {12, 6, 6, 8}, {14, 14, 14, 8}, {8, 8, 8, 2}})
    EXPECT_EQ(8 * volume(LaneLayout(Domain({extents}), 8).inner().size), volume(extents));
}

}  // namespace
}  // namespace dualym::euclidean
