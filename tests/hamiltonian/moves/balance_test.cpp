#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>

#include "dualym/hamiltonian/moves/draws.hpp"
#include "dualym/hamiltonian/moves/sweep.hpp"
#include "dualym/hamiltonian/samplers/census.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/rows.hpp"

namespace dualym::hamiltonian {
namespace {

/// A foam that whole sweeps keep in equilibrium.
struct Equilibrium {
  Equilibrium(const Model& model, const Couplings& point)
      : table(model.level),
        foam(model.lattice(), model.sector(), model.at(point), 1 / point[2], table),
        sweep(foam),
        census(foam.lattice) {
    for (int k = 0; k < 100; ++k) renew();
  }

  void renew() {
    foam.set_origin(random_tick(kCircle, random));
    const Sweep::Pass pass = sweep.whole(nullptr);
    for (std::int64_t step = 0; step < sweep.steps(pass); ++step) sweep.take_step(pass, step, random, counts);
  }

  /// The number of events, and K.
  std::array<double, 2> features() {
    census.take(foam);
    return {census.all_events, census.all_electric};
  }

  SiteTable table;
  Foam foam;
  Sweep sweep;
  Census census;
  SerialRandom random{*find_instruction_set("auto"), Stream{1, 2, 3, 4}};
  MoveCounts counts{Sweep::move_names().size()};
};

/// With detailed balance, a step from a to b is as common as one from b to a. So any odd function of the step has mean
/// 0.
void expect_balance(Equilibrium& state, const std::function<bool()>& move, int trials = 20000) {
  std::array<double, 4> sums{};
  std::array<double, 4> squares{};
  int accepted = 0;
  for (int trial = 0; trial < trials; ++trial) {
    state.renew();
    const auto before = state.features();
    const bool moved = move();
    state.foam.check_invariants();
    if (!moved) {
      ASSERT_EQ(state.features()[0], before[0]);
      continue;
    }
    ++accepted;
    const auto after = state.features();
    const double events = after[0] - before[0];
    const double electric = after[1] - before[1];
    const std::array odd{events, electric, events * (after[1] + before[1]), electric * (after[0] + before[0])};
    for (std::size_t k = 0; k < odd.size(); ++k) {
      sums[k] += odd[k];
      squares[k] += odd[k] * odd[k];
    }
  }
  EXPECT_GT(accepted, 400);  // so that an imbalance of a fifth would show
  for (std::size_t k = 0; k < sums.size(); ++k) EXPECT_LE(std::abs(sums[k]), 4 * std::sqrt(squares[k]) + 1e-6) << k;
}

constexpr Shape kTorus{2, {2, 2, 1}};
constexpr Shape kCube{3, {2, 2, 2}, {false, false, false}};
constexpr unsigned kRoundX = 1;

/// Three ways between two sites, of unequal factors. Each pair of them bounds a plaquette, and those share corners.
Model theta() {
  const Graph graph{.sites = 4,
                    .links = {{0, 1}, {0, 2}, {2, 1}, {0, 3}, {1, 3}},
                    .plaquettes = {{0, 1, 2}, {0, 4, 3}, {1, 2, 4, 3}},
                    .electric = {2, 0, 1, 0.5, 1}};
  return {.graph = std::make_shared<NamedGraph>(NamedGraph{graph})};
}

TEST(FoamBalance, HoldsForThePlaquetteMove) {
  for (const double cutoff : {0.5, 1.5}) {
    Equilibrium state({.shape = {2, {3, 2, 1}}, .charges = {{Part{}, Part{{1, 1, 0}}}}}, {cutoff, 1.4, 1});
    PlaquetteMove move(state.foam);
    expect_balance(state, [&] { return move.attempt(0, {kCircle / 8, kCircle}, state.random, nullptr); });
  }
}

TEST(FoamBalance, HoldsWithinBubbles) {
  Equilibrium state({.shape = {2, {3, 2, 1}, {false, false, true}}}, {1.5, 1.2, 0.5});
  PlaquetteMove move(state.foam);
  expect_balance(state, [&] { return move.attempt_within_bubbles(0, {kCircle / 8, kCircle}, state.random, nullptr); });
}

TEST(FoamBalance, HoldsRoundTheCircle) {
  for (const double cutoff : {0.5, 1.5}) {
    Equilibrium state({.shape = kTorus}, {cutoff, 1.8, 1.5});
    PlaquetteMove move(state.foam);
    expect_balance(state, [&] { return move.attempt_round(0, state.random, nullptr); });
  }
}

TEST(FoamBalance, HoldsForTheShift) {
  Equilibrium state({.shape = kTorus}, {1, 1.5, 2});
  Redraw redraw(state.foam);
  expect_balance(state, [&] { return redraw.attempt_shift(state.foam.lattice.plaquettes[0].links, state.random); });
}

TEST(FoamBalance, HoldsForTheShiftByAWholeSpin) {
  Equilibrium state({.shape = kTorus}, {2, 2.5, 4});
  Redraw redraw(state.foam);
  const std::vector<int>& loop = state.foam.lattice.plaquettes[0].links;
  expect_balance(state, [&] { return redraw.attempt_shift(loop, state.random, 2); });
}

TEST(FoamBalance, HoldsForTheShiftOfAStringAmongBubbles) {
  Equilibrium state({.shape = {2, {3, 3, 1}, {true, false, true}}, .windings = kRoundX}, {1, 3.5, 0.1});
  StringMove move(state.foam);
  expect_balance(
      state,
      [&] {
        return move.has_a_string_beside(state.foam.lattice.strips[0], 0) &&
               move.shift(state.foam.lattice.strips[0], state.random);
      },
      10000);
}

TEST(FoamBalance, HoldsForAStringThatCrossesAndReturns) {
  Equilibrium state({.shape = {2, {2, 2, 1}, {true, false, true}}, .windings = kRoundX}, {1, 3, 0.05});
  StringMove move(state.foam);
  expect_balance(state, [&] {
    return move.cross_and_return(state.foam.lattice.strips[0], {kCircle / 8, kCircle}, state.random);
  });
}

TEST(FoamBalance, HoldsForAStringThatGoesRoundTheTorus) {
  Equilibrium state({.shape = kTorus, .windings = kRoundX}, {0.5, 3, 0.15});
  StringMove move(state.foam);
  expect_balance(state, [&] {
    return move.go_round(state.foam.lattice.belts[0], {kCircle / 8, kCircle}, state.random);
  });
}

TEST(FoamBalance, HoldsForPairsOfKinksAndOfLoops) {
  Equilibrium state({.shape = {2, {6, 2, 1}}, .windings = kRoundX}, {1, 4, 1.2});
  LadderMove move(state.foam);
  for (const Ladder& ladder :
       {ladders_of_kinks(state.foam.lattice, state.foam.sector).at(0), ladders_of_loops(state.foam.lattice).at(0)})
    expect_balance(state, [&] { return move.attempt(ladder, state.random); });
}

TEST(FoamBalance, HoldsForRedrawnSpins) {
  Equilibrium state({.shape = kTorus}, {1.5, 1.2, 1});
  expect_balance(state, [&] { return state.sweep.redraw_spins(0, state.random); });
}

TEST(FoamBalance, HoldsForTheCube) {
  Equilibrium state({.shape = kCube}, {0.5, 0.8, 1});
  expect_balance(state, [&] { return state.sweep.toggle(state.foam.lattice.cubes[0], 1, state.random); });
}

TEST(FoamBalance, HoldsForThePlane) {
  Equilibrium state({.shape = kTorus}, {1, 1.2, 1.5});
  expect_balance(state, [&] { return state.sweep.toggle(state.foam.lattice.planes[0], 1, state.random); });
}

TEST(FoamBalance, HoldsForAPlaneThatIsTriedMoreOftenWhileItIsOdd) {
  constexpr double kShare = 0.3;
  Equilibrium state({.shape = kTorus}, {1, 1.2, 1.5});
  SurfaceMove move(state.foam);
  const Surface& plane = state.foam.lattice.planes[0];
  expect_balance(state, [&] {
    return move.is_due(plane, kShare, state.random) && state.sweep.toggle(plane, kShare, state.random);
  });
}

TEST(FoamBalance, HoldsWherePlaquettesShareCornersAndLinksHaveFactors) {
  Equilibrium state(theta(), {1.5, 1.3, 1});
  PlaquetteMove move(state.foam);
  expect_balance(
      state, [&] { return move.attempt_round(2, state.random, nullptr); }, 10000);
  expect_balance(
      state, [&] { return state.sweep.toggle(state.foam.lattice.cubes[0], 1, state.random); }, 10000);
}

TEST(FoamBalance, HoldsForAHexagonAtALevel) {
  Equilibrium state({.geometry = Geometry::kHoneycomb, .shape = kTorus, .level = 3}, {1.5, 1.2, 1});
  PlaquetteMove move(state.foam);
  expect_balance(
      state, [&] { return move.attempt_round(0, state.random, nullptr); }, 10000);
}

TEST(FoamBalance, HoldsForAStringThatCrossesTwoTriangles) {
  Equilibrium state({.geometry = Geometry::kTriangular,
                     .shape = {2, {2, 2, 1}, {false, false, true}},
                     .charges = {{Part{}, Part{{1, 1, 0}}}}},
                    {1, 4, 0.05});
  const Strip pair = pairs_with(state.foam.lattice, 0).at(0);
  StringMove move(state.foam);
  expect_balance(state, [&] { return move.cross_and_return(pair, {kCircle / 8, kCircle}, state.random); });
}

TEST(FoamBalance, HoldsForClusters) {
  const Shape strip{2, {3, 2, 1}, {true, false, true}};
  for (const Model& model :
       {Model{.shape = {2, {3, 3, 1}}, .level = 1, .coefficients = {0.5, -2, 2}},
        Model{.geometry = Geometry::kTriangular, .shape = strip, .level = 1, .windings = kRoundX}}) {
    Equilibrium state(model, {0.5, 2, 1});
    ClusterMove move(state.foam);
    expect_balance(
        state, [&] { return move.attempt(state.random); }, 5000);
  }
}

TEST(StoredFoam, ComesBackWholeAndIsRefusedWhenCutShort) {
  Equilibrium state(theta(), {1, 1.5, 0.5});
  state.foam.set_origin(0);
  state.foam.check_invariants();  // which brings every timeline to that origin
  const Bytes bytes = state.foam.save();
  Foam copy(state.foam.lattice, {}, Setting({1, 1.5, 0.5}, {}), 2, state.table);
  copy.load(bytes);
  copy.check_invariants();
  EXPECT_EQ(copy.save(), bytes);
  EXPECT_THROW(copy.load(std::span(bytes).first(bytes.size() - 1)), std::runtime_error);
}

}  // namespace

}  // namespace dualym::hamiltonian
