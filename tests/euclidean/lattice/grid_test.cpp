#include "dualym/euclidean/lattice/grid.hpp"

#include <gtest/gtest.h>

#include <cstddef>
#include <random>
#include <vector>

#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym::euclidean {
namespace {

GridRequest request(int extent, std::size_t chains, int ranks, double bytes = 1e10) {
  return {.job = {chains, ranks, bytes}, .torus = {{extent, extent, extent, extent}}, .site_bytes = 44};
}

Layout choose_layout(const GridRequest& asked) { return choose_grid(asked).layout; }

TEST(Layout, TakesReplicasFirstAndThenDomains) {
  EXPECT_EQ(choose_layout(request(16, 8, 3)).team_size, 1);
  EXPECT_EQ(choose_layout(request(16, 8, 16)).team_size, 2);
  EXPECT_EQ(choose_layout(request(16, 1, 3)).team_size, 3);
  EXPECT_EQ(choose_layout(request(48, 1, 192)).idle, 0);
  EXPECT_EQ(choose_layout(request(2, 1, 4)).idle, 3);
}

TEST(Layout, SplitsOrWaitsWhenMemoryIsShort) {
  EXPECT_EQ(choose_layout(request(32, 8, 2, 100e6)).resident, 2);
  EXPECT_GT(choose_layout(request(32, 8, 4, 20e6)).team_size, 1);
  EXPECT_THROW(choose_layout(request(256, 8, 4)), InputError);
}

TEST(Layout, DomainsTileTheTorusOnAnyRankCount) {
  std::mt19937 random(9);
  for (int trial = 0; trial < 200; ++trial) {
    GridRequest asked = request(2, 1 + random() % 5, static_cast<int>(1 + random() % 70));
    for (int& extent : asked.torus.extents) extent = static_cast<int>(2 + 2 * (random() % 6));
    const auto [grid, layout] = choose_grid(asked);
    ASSERT_EQ(layout.teams * layout.team_size + layout.idle, asked.job.ranks);
    std::vector<int> owners(asked.torus.sites());
    for (int member = 0; member < layout.team_size; ++member) {
      const Domain domain(asked.torus, grid, member);
      domain.owned().for_each([&](const Coord& x) { ++owners[asked.torus.number(x)]; });
      ASSERT_LE(volume(domain.stored().size), largest_domain(asked.torus, grid));
    }
    ASSERT_EQ(owners, std::vector<int>(owners.size(), 1));
  }
}

}  // namespace
}  // namespace dualym::euclidean
