#include <gtest/gtest.h>

#include <random>

#include "dualym/engine/parallel/layout.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {
namespace {

LayoutRequest request(int extent, std::size_t chains, int ranks, double bytes = 1e10) {
  return {{{extent, extent, extent, extent}}, &dual_algorithm(), 44, chains, ranks, {}, bytes};
}

TEST(Layout, TakesReplicasFirstAndThenDomains) {
  EXPECT_EQ(choose_layout(request(16, 8, 3)).team_size(), 1);
  EXPECT_EQ(choose_layout(request(16, 8, 16)).team_size(), 2);
  EXPECT_EQ(choose_layout(request(16, 1, 3)).team_size(), 3);
  EXPECT_EQ(choose_layout(request(48, 1, 192)).idle, 0);
  EXPECT_EQ(choose_layout(request(2, 1, 4)).idle, 3);
}

TEST(Layout, SplitsOrWaitsWhenMemoryIsShort) {
  EXPECT_EQ(choose_layout(request(32, 8, 2, 100e6)).resident, 2);
  EXPECT_GT(choose_layout(request(32, 8, 4, 20e6)).team_size(), 1);
  EXPECT_THROW(choose_layout(request(256, 8, 4)), InputError);
}

TEST(Layout, DomainsTileTheTorusOnAnyRankCount) {
  std::mt19937 random(9);
  for (int trial = 0; trial < 200; ++trial) {
    LayoutRequest asked = request(2, 1 + random() % 5, static_cast<int>(1 + random() % 70));
    for (int& extent : asked.torus.extents) extent = static_cast<int>(2 + 2 * (random() % 6));
    const Layout layout = choose_layout(asked);
    ASSERT_EQ(layout.teams * layout.team_size() + layout.idle, asked.ranks);
    std::vector<int> owners(asked.torus.sites());
    for (int member = 0; member < layout.team_size(); ++member) {
      const Domain domain(asked.torus, layout.grid, member);
      domain.owned().for_each([&](const Coord& x) { ++owners[asked.torus.number(x)]; });
      ASSERT_LE(volume(domain.stored().size), largest_domain(asked.torus, layout.grid));
    }
    ASSERT_EQ(owners, std::vector<int>(owners.size(), 1));
  }
}

}  // namespace
}  // namespace dualym
