#include "dualym/samplers/summed/cube_move.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/foam/cube_shortcuts.hpp"

namespace dualym {

CubeMove::CubeMove(const CharacterExpansion& expansion, SummedFoam& foam) : foam_(&foam), proposals_(expansion) {}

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

  const auto second_stage = [&](double ratio) {
    const double chance = std::abs(ratio) * change.second;
    const double v = uniform(random());
    if (controls != nullptr) {
      controls->tested(SweepControls::kCubeSecondSpin, v, chance, spin_gain);
      controls->tested(SweepControls::kCubeSecondArea, v, chance, area_gain);
    }
    return is_below(v, chance, random);
  };
  if (foam_->attempt(NewSides{cube, omitted, change.before, change.after}, known, counts, second_stage))
    ++counts.accepted[SummedMove::kCube];
}

}  // namespace dualym
