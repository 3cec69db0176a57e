#include "dualym/su2/algebra.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace dualym {
namespace {

TEST(Algebra, HasTheGoldenRatioAtLevelThree) {
  Algebra algebra(3);
  EXPECT_NEAR(algebra.dimension(2), std::numbers::phi, 1e-15);
  EXPECT_NEAR(algebra.dimension(2) * algebra.six_j({2, 2, 2, 2, 2, 2}), -1 / std::numbers::phi, 1e-15);
  EXPECT_EQ(algebra.fuse(2, 2).high, 2);
  EXPECT_EQ(algebra.fuse(4, 0).size(), 0);
}

TEST(Algebra, TendsToTheUndeformedAtAHighLevel) {
  Algebra high(1'000'000);
  Algebra plain;
  std::mt19937 random(1);
  int nonzero = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    std::array<int, 6> spins{};
    for (int& two_j : spins) two_j = static_cast<int>(random() % 13);
    EXPECT_NEAR(high.six_j(spins), plain.six_j(spins), 1e-9);
    nonzero += plain.six_j(spins) != 0 ? 1 : 0;
  }
  EXPECT_GT(nonzero, 100);
}

TEST(Algebra, RecouplesByOrthogonalMatricesAtEveryLevel) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    const int level = 1 + trial % 12;
    Algebra algebra(level);
    std::array<int, 6> spins{};
    for (int& two_j : spins) two_j = static_cast<int>(random() % (level + 1));
    const auto [a, b, d, e, f, other] = spins;
    double sum = 0;
    for (int c = 0; c <= level; ++c)
      sum += algebra.dimension(c) * algebra.six_j({a, b, c, d, e, f}) * algebra.six_j({a, b, c, d, e, other});
    const bool meet = f == other && algebra.fuse(a, e).contains(f) && algebra.fuse(d, b).contains(f);
    EXPECT_NEAR(sum * algebra.dimension(f), meet ? 1 : 0, 1e-13);
  }
}

}  // namespace
}  // namespace dualym
