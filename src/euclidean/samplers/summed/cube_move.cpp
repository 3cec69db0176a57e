#include "dualym/euclidean/samplers/summed/cube_move.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "dualym/euclidean/foam/cube_shortcuts.hpp"
#include "dualym/euclidean/samplers/summed/changes.hpp"
#include "dualym/euclidean/samplers/summed/moves.hpp"

namespace dualym::euclidean {

namespace {

/// Below this u, which is that of Wilson beta = 1.65, contractions are too few and too cheap to be worth screening.
constexpr double kScreenedFrom = 0.372;

}  // namespace

CubeMove::CubeMove(const CharacterExpansion& expansion, SummedFoam& foam)
    : foam_(&foam), screens_(expansion.a[1] / 2 > kScreenedFrom), proposals_(expansion) {}

// The factors were fitted to the true ratios at Wilson beta = 2.0. They halve the contractions, and lose a sixth of the
// moves that need one. Any others would be exact too.
double CubeMove::guess(const Cube& cube, const CubeChange& change) const {
  constexpr std::array<double, 4> kOfASide{1, 0.8, 0.52, 0.32};
  constexpr double kOfAPiece = 1.6;
  double ratio = 1;
  for (int side = 0; side < 6; ++side)
    ratio *= kOfASide[std::min(change.after[side], 3)] / kOfASide[std::min(change.before[side], 3)];
  const int gain = gain_in_pieces(foam_->spins, cube, change.before, change.after);
  for (int k = 0; k < std::abs(gain); ++k) ratio *= gain > 0 ? kOfAPiece : 1 / kOfAPiece;
  return ratio;
}

std::int64_t CubeMove::gap_to_next_birth(SerialRandom& random) const {
  const double coarse = random();
  const double u = (coarse + uniform(random())) * 0x1p-32;
  return static_cast<std::int64_t>(std::min(quick_log(u) * proposals_->inverse_log_no_birth(), 1e15));
}

void CubeMove::attempt(std::int64_t number, double u, SerialRandom& random, SweepControls* controls,
                       MoveCounts& counts) {
  SpinFoam& spins = foam_->spins;
  const int omitted = static_cast<int>(number % 4);
  const Cube cube = spins.cube(static_cast<int>(number / 4), omitted);
  const CubeChange change = proposals_->draw(spins.sides(cube), random);
  const int kind = foam_->classes[number];
  const bool simple = kind <= CubeClasses::kHighestSimple;
  const bool passed = kind == 0 || is_below(u, change.first, random);  // an empty cube has passed by its mark
  if (!passed && (simple || controls == nullptr || SweepControls::threshold(change.first) == 0)) return;

  const int sign = foam_->census.sign();
  int spin_gain = 0;
  int area_gain = 0;
  for (int side = 0; side < 6; ++side) {
    spin_gain += sign * (change.after[side] - change.before[side]);
    area_gain += sign * (std::min(change.after[side], 1) - std::min(change.before[side], 1));
  }
  const std::optional<double> known = shortcut_ratio(spins, cube, change.before, change.after);
  if (simple && controls != nullptr) controls->passed(kind, change.flip, sign);
  if (known == 0) return;
  if (!simple && controls != nullptr) controls->tested(SweepControls::kHighCube, u, change.first, spin_gain);
  if (!passed) return;

  const auto test = [&](double chance, double effect) {
    const double v = uniform(random());
    if (controls != nullptr) {
      controls->tested(SweepControls::kCubeSecondSpin, v, chance, effect * spin_gain);
      controls->tested(SweepControls::kCubeSecondArea, v, chance, effect * area_gain);
    }
    return is_below(v, chance, random);
  };
  constexpr double kAcceptedAfterScreening = 0.7;
  const double guessed = screens_ && !known ? guess(cube, change) : 1;
  if (guessed < 1 && !test(guessed, kAcceptedAfterScreening)) return;
  const auto second_stage = [&](double ratio) { return test(std::abs(ratio) * change.second / guessed, 1); };
  if (foam_->attempt(NewSides{cube, omitted, change.before, change.after}, known, counts, second_stage))
    ++counts.accepted[SummedMove::kCube];
}

}  // namespace dualym::euclidean
