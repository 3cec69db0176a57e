#include "dualym/hamiltonian/moves/link_path.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

namespace dualym::hamiltonian {
namespace {

double log_of(const ScaledReal& number) {
  return std::log(number.mantissa) + static_cast<double>(number.exponent) * std::numbers::ln2;
}

/// Its period is 1 / T.
Foam foam_of(double cutoff, double period, SiteTable& table) {
  static const Lattice lattice(Tiling(unit_cell(Geometry::kSquare), {2, {2, 2, 1}}));
  return {lattice, {}, Setting({cutoff, 2, 1 / period}, {}), period, table};
}

TEST(LinkPath, SumsEveryPathBetweenTwoSpins) {
  SiteTable table;
  const Foam foam = foam_of(1.5, 1, table);
  LinkPath path;
  path.times = {kCircle / 4, kCircle / 2, kCircle / 4 * 3};
  const auto weight = [](int a, int b) { return std::exp(-(casimir(1) + casimir(a) + casimir(b) + casimir(2)) / 4); };
  EXPECT_NEAR(path.sum_between(foam, {}, 1, 2).value(), weight(0, 1) + weight(2, 1) + weight(2, 3), 1e-14);
  EXPECT_EQ(path.sum_between(foam, {}, 1, 1).value(), 0);
}

TEST(LinkPath, KeepsTheWeightOfAStringThatNoDoubleHolds) {
  constexpr double kPeriod = 1e6;
  SiteTable table;
  for (const double cutoff : {0.5, 1.0, 3.0}) {
    LinkPath path;
    path.times = {kCircle / 4, kCircle / 2};
    const double action = 0.75 * kPeriod * casimir(1);
    EXPECT_NEAR(log_of(path.sum_between(foam_of(cutoff, kPeriod, table), {}, 1, 1)), -action, 1e-6) << cutoff;
  }
}

}  // namespace
}  // namespace dualym::hamiltonian
