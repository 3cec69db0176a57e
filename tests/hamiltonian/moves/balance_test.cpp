#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <stdexcept>

#include "dualym/hamiltonian/moves/sweep.hpp"
#include "dualym/hamiltonian/samplers/census.hpp"

namespace dualym::hamiltonian {
namespace {

/// A foam that whole sweeps keep in equilibrium.
struct Equilibrium {
  Equilibrium(const Shape& shape, const Sector& sector, const Couplings& point)
      : foam(shape, sector, Setting(point), 1 / point[2], table), sweep(foam), census(foam.lattice) {
    for (int k = 0; k < 100; ++k) renew();
  }

  void renew() { sweep.whole(random, nullptr, counts); }

  /// The number of events, and K.
  std::array<double, 2> features() {
    census.take(foam);
    return {census.all_events, electric_energy(census.spin_shares)};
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
void expect_balance(Equilibrium& state, const std::function<bool()>& move) {
  constexpr int kTrials = 30000;
  std::array<double, 4> sums{};
  std::array<double, 4> squares{};
  int accepted = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    state.renew();
    const auto before = state.features();
    if (!move()) continue;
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
  state.foam.check_invariants();
}

constexpr Shape kTorus{2, {2, 2, 1}};
constexpr Shape kCube{3, {2, 2, 2}, {false, false, false}};

TEST(FoamBalance, HoldsForThePlaquetteMove) {
  for (const double cutoff : {0.5, 1.5}) {
    Equilibrium state({2, {3, 2, 1}}, {.charges = ChargePair{Place{0, 0, 0}, Place{1, 1, 0}}}, {cutoff, 1.4, 1});
    PlaquetteMove move(state.foam);
    expect_balance(state, [&] { return move.attempt(0, {kCircle / 8, kCircle}, state.random, nullptr); });
  }
}

TEST(FoamBalance, HoldsForTheShift) {
  Equilibrium state(kTorus, {}, {1, 1.5, 2});
  expect_balance(state, [&] { return state.sweep.shift(0, state.random); });
}

TEST(FoamBalance, HoldsForRedrawnSpins) {
  Equilibrium state(kTorus, {}, {1.5, 1.2, 1});
  expect_balance(state, [&] { return state.sweep.redraw_spins(0, state.random); });
}

TEST(FoamBalance, HoldsForTheCube) {
  Equilibrium state(kCube, {}, {0.5, 0.8, 1});
  expect_balance(state, [&] { return state.sweep.toggle(state.foam.lattice.cubes[0], state.random); });
}

TEST(FoamBalance, HoldsForThePlane) {
  Equilibrium state(kTorus, {}, {1, 1.2, 1.5});
  expect_balance(state, [&] { return state.sweep.toggle(state.foam.lattice.planes[0], state.random); });
}

TEST(StoredFoam, ComesBackWholeAndIsRefusedWhenCutShort) {
  Equilibrium state(kCube, {}, {1, 1.5, 0.5});
  state.foam.set_origin(0);
  state.foam.check_invariants();  // which brings every timeline to that origin
  const Bytes bytes = state.foam.save();
  Foam copy(kCube, {}, Setting({1, 1.5, 0.5}), 2, state.table);
  copy.load(bytes);
  copy.check_invariants();
  EXPECT_EQ(copy.save(), bytes);
  EXPECT_THROW(copy.load(std::span(bytes).first(bytes.size() - 1)), std::runtime_error);
}

}  // namespace

}  // namespace dualym::hamiltonian
