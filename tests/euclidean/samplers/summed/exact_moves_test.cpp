// The shortcuts of the ladder, against the plain contraction of whole foams.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <utility>

#include "dualym/euclidean/foam/cube_shortcuts.hpp"
#include "dualym/euclidean/samplers/ladder/ladder.hpp"
#include "dualym/euclidean/samplers/ladder/overlap.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/summed/cube_move.hpp"
#include "dualym/euclidean/samplers/summed/flip_move.hpp"
#include "dualym/euclidean/samplers/worm/ribbon.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

/// A foam that cube moves keep stirring.
class Stirred {
 public:
  Stirred(const Model& model, double beta, const Sheet& sheet)
      : setup(chain_setup(model, beta)),
        foam(setup),
        random(*workspace_.instructions, setup.key(kDualKey).stream(0, 0)),
        cubes_(setup.expansion(), foam) {
    foam.span(sheet);
  }

  void stir() {
    MoveCounts counts(1);
    for (std::int64_t cube = 0; cube < foam.classes.count(); ++cube) {
      if (foam.classes[cube] != 0 || happens(0.01, random)) cubes_.offer(cube, random, nullptr, counts);
    }
  }

  ScaledReal haar(const SpinFoam& spins) { return ClusterWeights(spins, tensors_, network_, 0).whole(); }

 private:
  ChainSetup chain_setup(const Model& model, double beta) {
    testing::Experiment experiment("dual-summed", "2", beta, "1", 0, 0);
    experiment.model = model;
    experiment.tuning.cache_bytes = 1e6;
    return experiment.setup(workspace_);
  }

  Workspace workspace_;
  VertexTensors tensors_{{.log2_slots = 12}};
  Network network_{{}, false};

 public:
  SamplerSetup setup;
  SummedFoam foam;
  SerialRandom random;

 private:
  CubeMove cubes_;
};

/// The foam with the other sheet's source, and that sheet's spin wherever the two differ.
SpinFoam partner(SpinFoam spins, const Sheet& own, const Sheet& other) {
  const Torus torus = spins.torus();
  span_sheet(own, spins);
  span_sheet(other, spins);
  torus.box().layer(1, 0).layer(2, 0).for_each([&](const Coord& x) {
    const bool wanted = other.contains(torus, x[0], x[3]);
    if (wanted != own.contains(torus, x[0], x[3]))
      spins.set_plaquette(static_cast<int>(torus.number(x)), kChargePlane, wanted ? 1 : 0);
  });
  return spins;
}

// Steps of every kind: a first loop, a column, part of a column, closing round time, and opening a hole.
TEST(Overlap, PairsFoamsOneToOneWithTheRatioOfFlatSheets) {
  const Model model{{{4, 2, 2, 6}}, Action::kHeatKernel, 2, {2, 2, 4}};
  const Ladder ladder(model, 1.7);
  ASSERT_TRUE(ladder.rungs().contains("pair-1+3") && ladder.rungs().contains("hole-2x4"));
  for (const auto& [name, rung] : ladder.rungs()) {
    for (const SheetStep& step : rung.steps) {
      const Sheet& other = rung.sheet == step.smaller ? step.larger : step.smaller;
      Stirred own(model, 1.5, rung.sheet);
      const Overlap overlap(own.foam.spins, rung.sheet, step);
      const auto ratio = [&, &sheet = rung.sheet] {
        return own.haar(partner(own.foam.spins, sheet, other)).over(own.haar(own.foam.spins));
      };
      const double flat = ratio();  // its sign depends on the two sources alone
      const int power = euler_characteristic(model.torus, other) - euler_characteristic(model.torus, rung.sheet) -
                        sheet_area(model.torus, other) + sheet_area(model.torus, rung.sheet);
      ASSERT_NEAR(std::abs(flat), std::ldexp(1, power), 1e-10 * std::abs(flat)) << name;
      int paired = 0;
      for (int trial = 0; trial < 150; ++trial) {
        own.stir();
        if (!overlap.pairs_off()) continue;
        ++paired;
        ASSERT_NEAR(ratio(), flat, 1e-9 * std::abs(flat)) << name;
        ASSERT_TRUE(Overlap(partner(own.foam.spins, rung.sheet, other), other, step).pairs_off()) << name;
      }
      EXPECT_GT(paired, 5) << name;
    }
  }
}

// One end of the pair steps in every direction: away, sideways, and on to the other end.
TEST(Ribbon, ItsShortcutsAreTheRatiosOfWholeWeights) {
  std::map<double, int> shortcuts;
  for (const int width : {0, 1, 2}) {
    const Model model{{{4, 4, 2, 2}}, Action::kHeatKernel, 2};
    Stirred stirred(model, 1.6, width == 0 ? Sheet{} : Sheet::strip(0, width));
    SpinFoam& spins = stirred.foam.spins;
    Ribbon ribbon(model.torus, 3);
    for (int trial = 0; trial < 1800; ++trial) {
      if (trial % 6 == 0) stirred.stir();
      const int mu = trial % 3;
      const Coord lower = model.torus.wrap(shifted({}, mu, -(trial / 3 % 2)));
      const auto sourced = [&](const Coord& x) {
        return spins.source(static_cast<int>(model.torus.number(model.torus.wrap(x)))) != 0;
      };
      ribbon.lay(spins, static_cast<int>(model.torus.number(lower)), mu, {sourced(lower), sourced(shifted(lower, mu))});
      for (NewPlaquettes::Step& step : ribbon.steps())
        step.after = step.before == 0 || happens(0.1, stirred.random) ? step.before + 1 : step.before - 1;
      const std::optional<double> known = ribbon.shortcut(spins);
      if (!known) continue;
      SpinFoam changed = spins;
      ribbon.write(changed);
      ASSERT_NEAR(stirred.haar(changed).over(stirred.haar(spins)), *known, 1e-9) << width << " " << trial;
      ++shortcuts[*known];
    }
  }
  for (const double ratio : {0.0, 0.25, 4.0}) EXPECT_GT(shortcuts[ratio], 20) << ratio;
}

// Screening keeps detailed balance only if a move and its opposite are screened alike.
TEST(CubeMove, AMoveAndItsOppositeHaveOppositeGuesses) {
  Stirred stirred({{{4, 2, 2, 2}}, Action::kHeatKernel, 3}, 1.8, Sheet::strip(0, 1));
  int gains = 0;
  for (int trial = 0; trial < 20000; ++trial) {
    if (trial % 128 == 0) stirred.stir();
    SpinFoam spins = stirred.foam.spins;
    const Cube cube = spins.cube(trial / 4 % 32, trial % 4);
    const SixSpins before = spins.sides(cube);
    SixSpins after{};
    for (int side = 0; side < 6; ++side)
      after[side] = before[side] + (before[side] == 0 || happens(0.3, stirred.random) ? 1 : -1);
    const std::optional<double> known = shortcut_ratio(spins, cube, before, after);
    if (known == 0) continue;
    const int gain = gain_in_pieces(spins, cube, before, after);
    spins.set_sides(cube, after);
    ASSERT_EQ(shortcut_ratio(spins, cube, after, before).has_value(), known.has_value());
    ASSERT_EQ(gain_in_pieces(spins, cube, after, before), -gain);
    gains += gain != 0 ? 1 : 0;
  }
  EXPECT_GT(gains, 100);
}

TEST(FlipMove, HasDetailedBalanceWithTheWholeWeight) {
  const Model model{{{4, 2, 2, 2}}, Action::kHeatKernel, 2};
  Stirred stirred(model, 1.6, Sheet::strip(0, 1));
  SummedFoam& foam = stirred.foam;
  const CharacterExpansion expansion = stirred.setup.expansion();
  FlipMove move(expansion, foam);
  std::array<int, 2> taken{};  // flips, and cubes glued on or taken off
  for (int trial = 0; trial < 400; ++trial) {
    stirred.stir();
    ScaledReal haar = stirred.haar(foam.spins);
    for (std::int64_t number = 0; number < foam.classes.count(); ++number) {
      const Cube cube = foam.spins.cube(static_cast<int>(number / 4), static_cast<int>(number % 4));
      const SixSpins before = foam.spins.sides(cube);
      const int kind = foam.classes[number];
      if (move.pass({&number, 1}, stirred.random) == 0) continue;
      const SixSpins after = foam.spins.sides(cube);
      const ScaledReal changed = stirred.haar(foam.spins);
      double ratio = changed.over(std::exchange(haar, changed));
      for (int side = 0; side < 6; ++side) ratio *= expansion.a[after[side]] / expansion.a[before[side]];
      const bool glued = std::max(std::ranges::max(before), std::ranges::max(after)) == 2;
      const auto chance = [&](int own) { return glued ? move.glue_chance(own) : move.flip_chance(own); };
      ASSERT_NEAR(chance(kind) / chance(foam.classes[number]), ratio, 1e-9 * ratio);
      ++taken[glued ? 1 : 0];
    }
  }
  EXPECT_GT(taken[0], 500);
  EXPECT_GT(taken[1], 20);
}

}  // namespace
}  // namespace dualym::euclidean
