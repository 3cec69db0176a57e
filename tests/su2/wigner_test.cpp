#include "dualym/su2/wigner.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "dualym/su2/spin.hpp"

namespace dualym {
namespace {

int pick(std::mt19937& random, SpinRange range) { return range.low + 2 * static_cast<int>(random() % range.size()); }

TEST(SixJ, MatchesKnownValuesAndKeepsZerosExact) {
  EXPECT_NEAR(six_j({2, 2, 2, 2, 2, 2}), 1.0 / 6, 1e-16);
  EXPECT_NEAR(six_j({1, 1, 0, 1, 1, 0}), -0.5, 1e-16);
  EXPECT_NEAR(six_j({4, 4, 4, 4, 4, 4}), -3.0 / 70, 1e-16);
  EXPECT_EQ(six_j({4, 4, 4, 3, 3, 3}), 0);  // admissible, and still zero
  EXPECT_EQ(six_j({1, 1, 1, 1, 1, 1}), 0);
}

TEST(SixJ, IsOrthogonal) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const auto any = [&] { return static_cast<int>(random() % 40); };
    const int a = any();
    const int b = any();
    const int c = any();
    const int d = pick(random, coupled({a, b, c}));
    const SpinRange across = coupled({a, d}) & coupled({b, c});
    const int p = pick(random, across);
    const int q = trial % 2 == 0 ? p : pick(random, across);
    double sum = 0;
    for (int x = 0; x <= a + b; ++x) sum += (x + 1) * (p + 1) * six_j({a, b, x, c, d, p}) * six_j({a, b, x, c, d, q});
    ASSERT_NEAR(sum, p == q ? 1 : 0, 1e-13);
  }
}

TEST(SixJ, SatisfiesThePentagonIdentity) {
  std::mt19937 random(2);
  int nonzero = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    const auto any = [&] { return static_cast<int>(random() % 16); };
    const int a = any();
    const int d = any();
    const int e = any();
    const int p = pick(random, coupled({a, d}));
    const int q = pick(random, coupled({d, e}));
    const int r = pick(random, coupled({p, q}));
    const int b = any();
    const int c = pick(random, coupled({b, p}));
    const int f = pick(random, coupled({c, q}));
    double sum = 0;
    for (int x = (a + b) % 2; x <= a + b; x += 2) {
      sum += parity_sign((a + b + c + d + e + f + p + q + r + x) / 2) * (x + 1) * six_j({a, b, x, c, d, p}) *
             six_j({c, d, x, e, f, q}) * six_j({e, f, x, b, a, r});
    }
    const double product = six_j({p, q, r, e, a, d}) * six_j({p, q, r, f, b, c});
    ASSERT_NEAR(sum, product, 1e-14);
    nonzero += product != 0 ? 1 : 0;
  }
  EXPECT_GT(nonzero, 300);
}

TEST(ThreeJ, MatchesKnownValues) {
  EXPECT_NEAR(three_j({1, 1, 0}, {1, -1, 0}), 1 / std::sqrt(2), 1e-15);
  EXPECT_NEAR(three_j({2, 2, 4}, {0, 0, 0}), std::sqrt(2.0 / 15), 1e-15);
  EXPECT_NEAR(three_j({1, 1, 2}, {1, 1, -2}), -1 / std::sqrt(3), 1e-15);
  EXPECT_EQ(three_j({2, 2, 2}, {0, 0, 0}), 0);
}

}  // namespace
}  // namespace dualym
