#include "dualym/hamiltonian/uncut/refining.hpp"

#include <gtest/gtest.h>

#include <optional>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/uncut/extrapolation.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr double kSigmaOfTheEnergy = 0.01;

class Refining : public ::testing::Test {
 protected:
  /// A settled point with this grid, whose energy has this last term.
  [[nodiscard]] Point point_with(const TimeGrid& grid, const Estimate& last_term) const {
    Point point{.couplings = couplings_};
    for (const Ensemble& ensemble : uncut_recipe(model_, model_.at(couplings_), grid).ensembles)
      point.ensembles[ensemble.name] = {.definition = ensemble.definition, .sweeps = 1000};
    point.results = {{{"energy"}, {{1, kSigmaOfTheEnergy}}}, {{steps_of("energy")}, {{}, {}, {}, {}, last_term}}};
    return point;
  }

  [[nodiscard]] std::optional<StepPlan> better_plan(const Point& point, double shrinking = 1) const {
    const std::optional<BetterRecipe> better = refined_recipe(model_, point, shrinking);
    return better ? std::optional(StepPlan::parse(better->recipe.ensembles.front().definition)) : std::nullopt;
  }

  Model model_{.shape = {2, {3, 3, 1}, {true, true, true}}, .uncut = Uncut::kAll};
  Couplings couplings_{kInfinity, 1, 0};
  TimeGrid first_ = first_grid(model_, model_.at(couplings_));
};

TEST_F(Refining, TakesAFinerStepOverTheSameTimeIfTheLastTermIsOverASigma) {
  const StepPlan plan = better_plan(point_with(first_, {0.02, 0.001})).value_or(StepPlan{});
  EXPECT_EQ(plan.time, first_.time);
  EXPECT_LT(plan.step(), 0.7 * first_.finest_step());
}

TEST_F(Refining, JudgesTheLastTermByTheSigmaThatTheTargetWillGive) {
  const Point point = point_with(first_, {0.005, 0.001});
  EXPECT_FALSE(better_plan(point));
  EXPECT_TRUE(better_plan(point, 4));
}

TEST_F(Refining, TakesNoNoiseForALastTerm) { EXPECT_FALSE(better_plan(point_with(first_, {0.02, 0.01}))); }

TEST_F(Refining, WarnsWhereItCanAffordNoFinerStep) {
  Point point = point_with({first_.time, 8 * first_.units}, {0.02, 0.001});
  EXPECT_FALSE(better_plan(point));
  check_time_grid(model_, point);
  EXPECT_EQ(point.findings.at(0).kind.code, "time-step");
}

TEST_F(Refining, WarnsOfExcitedStatesAndTakesALongerTimeAtTheSameStep) {
  Point point = point_with(first_, {0, 0.001});
  point.results.push_back({{excesses_of("energy")}, {{0.1, 0.001}, {0.3, 0.001}}});
  const StepPlan plan = better_plan(point).value_or(StepPlan{});
  EXPECT_GT(plan.time, 1.3 * first_.time);
  EXPECT_NEAR(plan.step() / first_.finest_step(), 1, 0.2);
  check_time_grid(model_, point);
  EXPECT_EQ(point.findings.at(0).kind.code, "excited-states");
}

// On two triangles, the potential had over half of such an excess left.
TEST_F(Refining, AsksToRunOnForAnExcessOfThePotentialThatWouldPassForAnotherResult) {
  const auto asks_for = [&](const Observable& result) {
    Point point = point_with(first_, {0, 0.001});
    point.results = {{result, {{1, 0.003}}}, {{excesses_of(result.name)}, {{0.0017, 0.003}, {0.0034, 0.003}}}};
    check_time_grid(model_, point);
    return !point.ensembles.at(kShortEnsembles[0]).findings.empty();
  };
  EXPECT_FALSE(asks_for({"plaquette"}));
  EXPECT_TRUE(asks_for({"potential", "", {{"r", {"1"}}}}));
}

TEST_F(Refining, LengthensOnlyTheWilsonLoopsThatNeedIt) {
  model_.polyakov = 2;
  const TimeGrid first = first_grid(model_, model_.at(couplings_));
  const auto grow_for = [&](const Observable& result) {
    Point point = point_with(first, {0, 0.001});
    point.results = {{result, {{1, 0.001}}}, {{excesses_of(result.name)}, {{0.1, 0.001}, {0.3, 0.001}}}};
    const StepPlan plan = better_plan(point).value_or(StepPlan{});
    EXPECT_GT(plan.time, 1.9 * first.time);
    const auto has_grown = [&](int entry) { return plan.time * plan.loops.share(entry) > 1.5 * first.time / 4; };
    return std::pair{has_grown(0), has_grown(1)};
  };
  EXPECT_EQ(grow_for({"plaquette"}), std::pair(false, false));
  EXPECT_EQ(grow_for({"potential", "", {{"r", {"1"}}}}), std::pair(true, false));
  EXPECT_EQ(grow_for({"force", "", {{"r", {"2"}}}}), std::pair(true, true));
}

}  // namespace
}  // namespace dualym::hamiltonian
