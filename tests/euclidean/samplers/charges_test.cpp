// Static charges on both sides, against other codes and against exact relations. tests/benchmarks/loops.py runs every
// row of the references.

#include <gtest/gtest.h>
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/conventional/link_charges.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"
#include "euclidean/agreement.hpp"
#include "euclidean/reference.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

using testing::expect_agreement;
using testing::Experiment;
using testing::measured;
constexpr Action kWilsonAction = Action::kWilson;
constexpr Action kHeatKernel = Action::kHeatKernel;

/// Checks each row of a table that the run has measured, and counts them.
int check_rows(const char* table, const Experiment& experiment, double loop_bound, double pair_bound) {
  const Model& model = experiment.model;
  const Point point = measured(experiment, 1);  // a sigma from two replicas would itself be noisy
  int checked = 0;
  for (const auto& row : testing::reference_table(table)) {
    const int r = std::stoi(row[5]);
    const int t = std::stoi(row[6]);
    const bool loop = row[4] == "wilson_loop";
    if (row[0] != format_extents(model.torus.extents) || row[1] != format_action(model.action) ||
        std::stod(row[2]) != experiment.beta || r > (loop ? model.charges.loop_r : model.charges.polyakov) ||
        (loop && t > model.charges.loop_t)) {
      continue;
    }
    const Estimate reference{.mean = std::stod(row[7]), .sigma = std::stod(row[8])};
    expect_agreement(point.values(row[4])[loop ? (r - 1) * model.charges.loop_t + t - 1 : r - 1], reference,
                     std::hypot((loop ? loop_bound : pair_bound) * reference.mean, reference.sigma),
                     fmt::format("{} {} {}", row[4], r, t));
    ++checked;
  }
  return checked;
}

TEST(DualCharges, MatchTheReferenceOnTheSmallestLattice) {
  EXPECT_EQ(check_rows("loops.tsv", {"dual-summed", "2", 1.6, "1", 200, 24000, kHeatKernel, {1, 1, 1}}, 0.01, 0.025),
            2);
}

TEST(DualCharges, MatchTheReferenceHalfWayRound) {
  EXPECT_EQ(check_rows("loops.tsv", {"dual-summed", "4", 1.6, "1", 100, 2500, kHeatKernel, {2, 2, 2}}, 0.01, 0.01), 6);
}

TEST(DualCharges, MatchTheReferenceWhereTheFarSheetIsSmall) {
  EXPECT_EQ(
      check_rows("loops.tsv", {"dual-summed", "4x4x4x2", 1.5, "1", 100, 12000, kHeatKernel, {1, 3, 1}}, 0.01, 0.01), 4);
}

TEST(DualCharges, MatchTheReferenceFarBelowWhatLinksResolve) {
  EXPECT_EQ(
      check_rows("large-loops.tsv", {"dual-summed", "16x6x6x8", 1.5, "3/2", 50, 560, kWilsonAction, {6}}, 0.01, 0.01),
      6);
}

TEST(LinkCharges, MatchTheReferencePlainAndWithMultilevel) {
  Experiment experiment("conventional", "4", 1.8, "1", 100, 30000, kHeatKernel, {2, 2, 3});
  experiment.method.multilevel = SlabScheme{0};
  EXPECT_EQ(check_rows("loops.tsv", experiment, 0.01, 0.06), 8);
  experiment.method.multilevel = SlabScheme{4};
  experiment.model.charges = {.polyakov = 2};
  experiment.sweeps = 6000;
  EXPECT_EQ(check_rows("loops.tsv", experiment, 0.01, 0.06), 2);
}

TEST(LinkCharges, TheOneLinkIntegralAndAHotStartChangeNoMean) {
  Experiment experiment("conventional", "4x4x4x6", 2.2, "none", 200, 4000, kWilsonAction, {2, 3, 3});
  experiment.method.multilevel = SlabScheme{0};
  const Point plain = measured(experiment);
  experiment.method.multilevel.reset();
  experiment.method.start = Start::kHot;
  experiment.sweeps = 400;
  const Point improved = measured(experiment);
  for (const char* name : {"plaquette", "polyakov_correlator", "wilson_loop"}) {
    for (std::size_t k = 0; k < plain.values(name).size(); ++k)
      expect_agreement(improved.values(name)[k], plain.values(name)[k], 1.5e-3, name);
  }
}

TEST(LinkCharges, TwoLevelsAndSinglePrecisionChangeNoMean) {
  Experiment experiment("conventional", "4x4x4x8", 2.1, "none", 100, 600, kWilsonAction, {2});
  experiment.method.multilevel = SlabScheme{16, 2};
  const Point one = measured(experiment);
  experiment.method.multilevel = SlabScheme{4, 4, 4, 2};
  experiment.method.single = true;
  const Point two = measured(experiment);
  expect_agreement(one["plaquette"], two["plaquette"], 1e-3);
  for (int k = 0; k < 2; ++k) expect_agreement(one.values("potential")[k], two.values("potential")[k], 0.02);
}

TEST(LinkCharges, ALoopWithNoSignalIsReportedAndItsLogarithmWithheld) {
  Experiment experiment("conventional", "4", 0.5, "none", 20, 200, kWilsonAction, {0, 3, 3});
  experiment.method.multilevel = SlabScheme{0};
  const Point point = measured(experiment);
  expect_agreement(point.values("wilson_loop").back(), {.mean = 0, .sigma = 0}, 0.005);
  EXPECT_TRUE(std::isnan(point.values("log_wilson_loop").back().mean));
  EXPECT_TRUE(std::isnan(point.values("creutz_ratio").back().mean));
  EXPECT_LT(point.values("log_wilson_loop").front().mean, -2);
  EXPECT_TRUE(point.warns("withheld"));
}

// The cut-off leaves the effective plaquette within 1e-5 of the mean of tr U / 2.
TEST(DualCharges, TheUnitLoopIsThePlaquetteAndLoopsCanBeTurned) {
  const Point point = measured({"dual-summed", "6", 1.4, "2", 100, 1000, kWilsonAction, {0, 3, 3}});
  const std::vector<Estimate>& loops = point.values("log_wilson_loop");
  expect_agreement(point["wilson_loop"], point["plaquette"], 5e-4);
  for (const auto& [r, t] : {std::pair{0, 1}, {0, 2}, {1, 2}})
    expect_agreement(loops[3 * r + t], loops[3 * t + r], 3e-3);
}

TEST(DualCharges, TheForceMatchesTheStrongCouplingSeries) {
  const double series = tension_series(std::cyl_bessel_i(2, 1.0) / std::cyl_bessel_i(1, 1.0));
  EXPECT_NEAR(series, 1.412280, 1e-6);
  const Point point = measured({"dual-summed", "12x6x6x8", 1.0, "3/2", 50, 2000, kWilsonAction, {4}});
  expect_agreement(point.values("force").back(), {.mean = series, .sigma = 1e-5}, 1e-4);
}

TEST(DualCharges, TheFluxTubeSumsToTheSlopeOfTheCorrelator) {
  const auto potential = [](double beta) {
    return measured({"dual-summed", "4", beta, "3/2", 100, 1500, kWilsonAction, {2}}).values("potential").back();
  };
  const Estimate below = potential(0.95);
  const Estimate above = potential(1.05);
  const Estimate slope{.mean = 4 * (below.mean - above.mean) / 0.1,
                       .sigma = 4 * std::hypot(below.sigma, above.sigma) / 0.1};
  const Point point = measured({"dual-summed", "4", 1.0, "3/2", 100, 20000, kWilsonAction, {.flux_tube = 2}});
  expect_agreement(point["flux_tube_total"], slope, 0.02 * slope.mean);
}

TEST(Charges, TheTwoSidesAgreeOnTheFluxTubeAtEveryPlace) {
  const Point dual = measured({"dual-summed", "4x4x4x2", 1.4, "1", 100, 20000, kHeatKernel, {.flux_tube = 1}});
  const Point links = measured({"conventional", "4x4x4x2", 1.4, "1", 100, 10000, kHeatKernel, {.flux_tube = 1}});
  for (std::size_t k = 0; k < dual.values("flux_tube").size(); ++k)
    expect_agreement(dual.values("flux_tube")[k], links.values("flux_tube")[k], 0.02, std::to_string(k));
  EXPECT_GT(std::ranges::max(links.values("flux_tube"), {}, &Estimate::mean).mean, 0.3);
}

// With 100 seeds the ratio is known to 7%. Each seed is held to its own sigma, which a rare event rightly widens.
TEST(DualCharges, TheScatterOfSeedsIsTheQuotedSigma) {
  constexpr int kSeeds = 100;
  const Experiment experiment("dual-summed", "6x4x4x4", 1.2, "3/2", 30, 100, kWilsonAction, {2, 2, 2});
  Workspace workspace;
  std::vector<Point> points;
  points.reserve(kSeeds);
  for (int seed = 0; seed < kSeeds; ++seed) points.push_back(experiment.point(workspace, 1, seed));
  for (const char* name : {"polyakov_correlator", "wilson_loop", "force", "creutz_ratio"}) {
    double mean = 0;
    double scatter = 0;
    for (const Point& point : points) mean += point.values(name).back().mean / kSeeds;
    for (const Point& point : points) {
      const Estimate& entry = point.values(name).back();
      scatter += std::pow((entry.mean - mean) / entry.sigma, 2) / (kSeeds - 1);
    }
    fmt::print("{}: scatter over sigma {:.2f}\n", name, std::sqrt(scatter));
    EXPECT_NEAR(std::sqrt(scatter), 0.92, 0.28) << name;
  }
}

TEST(DualCharges, AResultOnAStepWithNoSignalIsWithheld) {
  const Point point = measured({"dual-summed", "2", 2.6, "1", 3, 5, kHeatKernel, {1}}, 1);
  EXPECT_TRUE(std::isnan(point["potential"].mean));
  EXPECT_TRUE(point.warns("withheld"));
}

}  // namespace
}  // namespace dualym::euclidean
