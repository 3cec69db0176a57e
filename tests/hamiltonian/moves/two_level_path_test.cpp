#include "dualym/hamiltonian/moves/two_level_path.hpp"

#include <gtest/gtest.h>

#include <Eigen/Dense>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

namespace dualym::hamiltonian {
namespace {

using Intervals = std::vector<TwoLevelPath::Interval>;

/// The weights of the paths from each level to each, with every h and every d scaled.
Eigen::Matrix2d transfer(const Intervals& intervals, double h_scale, double d_scale) {
  Eigen::Matrix2d product = Eigen::Matrix2d::Identity();
  for (const auto& [length, d, h, factors] : intervals) {
    const Eigen::Matrix2d hamiltonian{{-d * d_scale, -h * h_scale}, {-h * h_scale, d * d_scale}};
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix2d> solver(hamiltonian);
    const Eigen::Vector2d decays = (-length * solver.eigenvalues()).array().exp();
    product *= solver.eigenvectors() * decays.asDiagonal() * solver.eigenvectors().transpose() *
               Eigen::Vector2d(factors[0], factors[1]).asDiagonal();
  }
  return product;
}

/// The mean first level, hops and action, from that matrix and its numerical derivatives.
std::array<double, 3> exact_means(const Intervals& intervals, const TwoLevelPath::Pair& starts, int parity) {
  const auto log_sum = [&](double h_scale, double d_scale) {
    const Eigen::Matrix2d weights = transfer(intervals, h_scale, d_scale);
    return std::log(starts[0] * weights(0, parity) + starts[1] * weights(1, 1 - parity));
  };
  constexpr double kStep = 1e-5;
  return {starts[1] * transfer(intervals, 1, 1)(1, 1 - parity) / std::exp(log_sum(1, 1)),
          (log_sum(1 + kStep, 1) - log_sum(1 - kStep, 1)) / (2 * kStep),
          (log_sum(1, 1 - kStep) - log_sum(1, 1 + kStep)) / (2 * kStep)};
}

void expect_the_exact_law(const Intervals& intervals, const TwoLevelPath::Pair& starts, int parity) {
  constexpr int kDraws = 40000;
  const std::array<double, 3> exact = exact_means(intervals, starts, parity);
  TwoLevelPath law;
  law.intervals = intervals;
  const TwoLevelPath::Totals mean = law.sum_over_paths(starts, parity).value_or(TwoLevelPath::Totals{NAN, NAN});
  EXPECT_NEAR(law.chance_of_starting_on_1(), exact[0], 1e-9);
  EXPECT_NEAR(mean.hops, exact[1], 1e-6);
  EXPECT_NEAR(mean.action, exact[2], 1e-6);

  SerialRandom random{*find_instruction_set("auto"), Stream{1, 2, 3, 4}};
  TwoLevelPath::Path path;
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  Eigen::Array3d squares = Eigen::Array3d::Zero();
  for (int draw = 0; draw < kDraws; ++draw) {
    const TwoLevelPath::Totals drawn = law.draw(random, path);
    ASSERT_EQ(static_cast<int>(path.hops.size() % 2), parity);
    const Eigen::Array3d off(path.first_level - exact[0], drawn.hops - exact[1], drawn.action - exact[2]);
    sums += off;
    squares += off * off;
  }
  for (int k = 0; k < 3; ++k) {
    EXPECT_LE(std::abs(sums[k]), 4 * std::sqrt(squares[k])) << k;
    EXPECT_LT(std::sqrt(squares[k]) / kDraws, 0.02) << k;
  }
}

TEST(TwoLevelPath, FollowsTheLawOfItsTransferMatrix) {
  const std::vector<Intervals> cases{
      {{2, 0.7, 0.9, {1, 1}}},
      {{0.5, -0.4, 1.3, {0.5, 2}}, {0.8, 1.5, 0, {1, 0.3}}, {1.5, 0, 0.6, {1, 1}}},
      {{1, 0.3, 0.8, {1, 0}}, {2, -0.2, 0.5, {1, 1}}},  // an event that stays pins it in the middle
      {{200, 1.5, 0.1, {1, 1}}},                        // at strong coupling it is long and seldom hops
  };
  for (const Intervals& intervals : cases) {
    for (const int parity : {0, 1}) {
      expect_the_exact_law(intervals, {1, 0}, parity);
      expect_the_exact_law(intervals, {0.3, 0.8}, parity);
    }
  }
}

// The control variates have the mean 0 only if these totals are right, however little the stay weighs.
TEST(TwoLevelPath, KnowsItsActionOnALongStayOnTheUpperLevel) {
  TwoLevelPath law;
  law.intervals = {{.length = 100, .d = -1.5, .h = 0, .factors = {1, 1}}};
  const TwoLevelPath::Totals mean = law.sum_over_paths({1, 0}, 0).value();
  EXPECT_EQ(mean.hops, 0);
  EXPECT_NEAR(mean.action, 150, 1e-10);
}

}  // namespace
}  // namespace dualym::hamiltonian
