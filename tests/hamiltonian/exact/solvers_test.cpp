#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <spdlog/sinks/ringbuffer_sink.h>
#include <spdlog/spdlog.h>

#include <chrono>
#include <cmath>
#include <memory>
#include <numbers>
#include <stdexcept>
#include <thread>
#include <vector>

#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/solvers/lanczos_matrix.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"
#include "dualym/hamiltonian/exact/solvers/tridiagonal.hpp"

namespace dualym::hamiltonian {
namespace {

/// A particle that hops along a chain, whose eigenvectors are sines.
LanczosMatrix hopping_chain(int sites, double scale) {
  return {std::vector<double>(sites, 0), std::vector<double>(sites, -scale)};
}

TEST(TridiagonalSpectrum, OfAChainIsRightAtEveryScale) {
  for (const int sites : {1, 2, 3, 200}) {
    for (const double scale : {1e-200, 1e-8, 1.0, 400.0, 1e200}) {
      const auto [levels, first, last] = hopping_chain(sites, scale).spectrum();
      for (int k = 0; k < sites; ++k) {
        const double angle = std::numbers::pi * (k + 1) / (sites + 1);
        const double weight = 2 * std::pow(std::sin(angle), 2) / (sites + 1);
        EXPECT_NEAR(levels[k] / scale, -2 * std::cos(angle), 1e-13);
        EXPECT_NEAR(first[k] * first[k], weight, 1e-13);
        EXPECT_NEAR(first[k] * last[k], k % 2 == 0 ? weight : -weight, 1e-13);
      }
    }
  }
}

TEST(TridiagonalSpectrum, MatchesADenseSolverWhereTheMatrixFallsIntoBlocks) {
  constexpr int kSize = 21;
  const Eigen::VectorXd diagonal = Eigen::VectorXd::LinSpaced(kSize, -900, 1100).cwiseAbs();
  Eigen::VectorXd beside = Eigen::VectorXd::LinSpaced(kSize - 1, 300, 10);
  beside[6] = 0;
  beside[13] = 1e-14;
  Eigen::MatrixXd matrix = diagonal.asDiagonal();
  matrix.diagonal(-1) = beside;
  const Spectrum dense = dense_spectrum(matrix);
  const auto [levels, first, last] = tridiagonal_spectrum(diagonal, beside);
  for (int k = 0; k < kSize; ++k) {
    EXPECT_NEAR(levels[k], dense.levels[k], 1e-10);
    EXPECT_NEAR(std::abs(first[k]), std::abs(dense.vectors(0, k)), 1e-11);
    EXPECT_NEAR(std::abs(last[k]), std::abs(dense.vectors(kSize - 1, k)), 1e-11);
  }
}

TEST(Eigensolvers, ReportAFailure) {
  LanczosMatrix broken = hopping_chain(5, 1);
  broken.diagonal[2] = std::nan("");
  EXPECT_THROW(static_cast<void>(broken.spectrum()), std::runtime_error);
  EXPECT_THROW(static_cast<void>(broken.lowest_vector(2)), std::runtime_error);
  EXPECT_THROW(dense_spectrum(Eigen::MatrixXd::Constant(5, 5, std::nan(""))), std::runtime_error);
}

// The start of the recurrence has this weight in the lowest level of a longer chain, of which it has seen only a part.
TEST(LanczosMatrix, BoundsTheWeightOfALevelThatItHasNotFound) {
  LanczosMatrix whole = hopping_chain(40, 1);
  whole.diagonal[12] = -3;
  const TridiagonalSpectrum spectrum = whole.spectrum();
  const double bound = hopping_chain(10, 1).most_weight_up_to(spectrum.levels[0]);
  EXPECT_GT(bound, spectrum.first[0] * spectrum.first[0]);
  EXPECT_LT(bound, 1e-9);
  EXPECT_NEAR(whole.lowest_level(5), spectrum.levels[0], 1e-13);
}

TEST(Heartbeat, NamesTheTaskTheStageAndTheStep) {
  const auto lines = std::make_shared<spdlog::sinks::ringbuffer_sink_mt>(1);
  const auto former = spdlog::default_logger();
  spdlog::set_default_logger(std::make_shared<spdlog::logger>("heartbeat", lines));
  {
    Heartbeat heartbeat(std::chrono::milliseconds(1));
    heartbeat.begin_task("g2 1");
    heartbeat.begin_stage("finding the gap");
    heartbeat.count_step();
    const auto has_a_step = ::testing::Contains(::testing::HasSubstr("step"));
    while (!::testing::Value(lines->last_formatted(), has_a_step)) std::this_thread::yield();
  }
  spdlog::set_default_logger(former);
  EXPECT_THAT(lines->last_formatted().at(0), ::testing::HasSubstr("at g2 1: finding the gap, step 1"));
}

}  // namespace
}  // namespace dualym::hamiltonian
