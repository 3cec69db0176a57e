// The worm and the Polyakov loop, against other codes and other samplers. The benchmark temperature_rows runs every row
// of the reference.

#include <gtest/gtest.h>
#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <cstddef>
#include <string>
#include <utility>

#include "dualym/engine/options/text.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"
#include "euclidean/agreement.hpp"
#include "euclidean/reference.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

using testing::expect_agreement;
using testing::Experiment;
using testing::measured;
constexpr Charges kMap{.polyakov_map = true};

/// Checks each row that the run has measured, and counts them. Our sigma must be within a share of the value, or a
/// floor.
int check_temperature(const Experiment& experiment, double share, double floor) {
  const Point point = measured(experiment, 1);
  int checked = 0;
  for (const auto& row : testing::reference_table("temperature.tsv")) {
    const Result* result = point.find(row[4]);
    if (row[0] != format_extents(experiment.model.torus.extents) || result == nullptr) continue;
    int entry = 0;
    auto axis = result->observable.axes.begin();
    for (const std::string& index : words(row[5], ","))
      entry = entry * static_cast<int>(axis++->labels.size()) + std::stoi(index);
    const Estimate reference{.mean = std::stod(row[6]), .sigma = std::stod(row[7])};
    expect_agreement(result->values[entry], reference, std::hypot(share * reference.mean, floor, reference.sigma),
                     row[4] + " " + row[5]);
    ++checked;
  }
  return checked;
}

TEST(Temperature, TheWormMatchesTheReferenceNearTheTransition) {
  EXPECT_GE(check_temperature({"dual-summed", "4x4x4x2", 1.7, "3/2", 200, 14000, Action::kWilson, kMap}, 0.03, 0), 10);
}

TEST(Temperature, TheWormMatchesTheReferenceInABoxThatIsNoCube) {
  EXPECT_GE(check_temperature({"dual-summed", "4x4x2x4", 1.6, "1", 200, 4000, Action::kHeatKernel, kMap}, 0.08, 2e-6),
            17);
}

TEST(Temperature, TheWormMatchesTheReferenceOverNineOrdersOfMagnitude) {
  EXPECT_GE(check_temperature({"dual-summed", "6x6x6x4", 1.5, "3/2", 100, 1000, Action::kWilson, kMap}, 0.1, 0), 15);
}

TEST(Temperature, LinkVariablesMatchTheReference) {
  EXPECT_GE(check_temperature({"conventional", "4x4x4x2", 1.7, "3/2", 200, 40000, Action::kWilson, kMap}, 0.04, 0), 13);
  // At this cut-off the action is all but uncut, which has the one-link integral.
  EXPECT_GE(check_temperature({"conventional", "6x6x6x2", 1.85, "none", 200, 40000, Action::kWilson, kMap}, 0.04, 0),
            20);
}

TEST(Temperature, TheMapsAxisIsTheLaddersCorrelatorUpToHalfWayRound) {
  const Point point = measured(
      {"dual-summed", "6x4x4x4", 1.3, "3/2", 100, 2000, Action::kWilson, {.polyakov = 3, .polyakov_map = true}}, 1);
  ASSERT_TRUE(point.ensembles.contains("pair-3") && point.ensembles.contains("worm"));
  for (std::size_t r = 1; r <= 3; ++r)
    expect_agreement(point.values("potential_map")[9 * r], point.values("potential")[r - 1], 0.02);
}

TEST(Temperature, TheWormsTwistIsThatOfThePlaneMoves) {
  const Experiment experiment("dual-summed", "4x2x2x2", 1.5, "1", 200, 30000, Action::kWilson);
  const Point planes = measured(experiment, 1);
  ASSERT_EQ(planes.vacuum().definition, "");
  RunRecord run = experiment.plan(1);
  run.chains[0].definition = "worm 3 effort 8 stirs 0 axis 0";
  Workspace workspace;
  Chain chain = experiment.start(workspace, run.chains[0]);
  experiment.finish(chain);
  run.chains[0] = chain.record();
  const Point worm = reduce(run, experiment.algorithm).front();
  EXPECT_LT(planes.values("twist_by_plane")[4].mean, 0.98);
  for (int plane = 0; plane < 6; ++plane)
    expect_agreement(worm.values("twist_by_plane")[plane], planes.values("twist_by_plane")[plane], 0.03);
  expect_agreement(worm["plaquette"], planes["plaquette"], 1e-3);
}

// Plane moves alone leave a twist of 1 here. Time need not be the short direction.
TEST(Temperature, TheVacuumReachesEveryClassWithNoOptionGiven) {
  for (const auto& [lattice, plane] : {std::pair{"6x6x6x2", 2}, {"2x6x6x6", 0}}) {
    const Point point = measured({"dual-summed", lattice, 1.85, "3/2", 100, 2000, Action::kWilson}, 1);
    expect_agreement(point.values("twist_by_plane")[plane], {.mean = 0.717, .sigma = 0.013}, 0.06, lattice);
  }
}

TEST(Temperature, OnlyLatticesWhereSheetsMayWrapPayForAWorm) {
  const auto weight = [](const char* lattice, double beta) {
    return weight_out_of_reach({parse_lattice(lattice), Action::kWilson}, beta);
  };
  EXPECT_GT(weight("12x12x12x2", 1.86), 0.11);  // one foam in nine has such a sheet
  EXPECT_EQ(weight("8", 1.9), 0);
  EXPECT_EQ(weight("12x12x12x2", 1.0), 0);

  EXPECT_TRUE(measured({"dual-summed", "6x6x6x4", 1.5, "3/2", 2, 3, Action::kWilson, kMap}, 1).warns("few-trips"));
}

}  // namespace
}  // namespace dualym::euclidean
