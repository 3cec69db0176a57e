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

void CubeMove::attempt(std::int64_t number, double u, SerialRandom& random, MoveNoise* noise, MoveCounts& counts) {
  SpinFoam& spins = foam_->spins;
  const int omitted = static_cast<int>(number % 4);
  const Cube cube = spins.cube(static_cast<int>(number / 4), omitted);
  const CubeChange change = proposals_->draw(spins.sides(cube), random);
  const int kind = foam_->classes[number];
  const bool simple = kind <= CubeClasses::kHighestSimple;
  const bool passed = kind == 0 || is_below(u, change.first, random);  // an empty cube has passed by its mark
  if (!passed && (simple || noise == nullptr || MoveNoise::threshold(change.first) == 0)) return;

  const int sign = foam_->census.sign();
  int spin_gain = 0;
  int area_gain = 0;
  for (int side = 0; side < 6; ++side) {
    spin_gain += sign * (change.after[side] - change.before[side]);
    area_gain += sign * (std::min(change.after[side], 1) - std::min(change.before[side], 1));
  }
  std::optional<double> ratio = shortcut_ratio(spins, cube, change.before, change.after);
  if (simple && noise != nullptr) noise->passed(kind, change.flip, sign);
  if (ratio == 0) return;
  if (!simple && noise != nullptr) noise->tested(MoveNoise::kHighCube, u, change.first, spin_gain);
  if (!passed) return;

  const bool contracted = !ratio;
  if (contracted) {
    const auto& links = cube.colour->links;
    const unsigned colours = 1U << links[0] | 1U << links[1] | 1U << links[2];
    ratio = foam_->contracted_ratio(
        {cube.corners, colours}, [&] { spins.set_sides(cube, change.after); }, counts);
  }
  const double second = std::abs(ratio.value_or(0)) * change.second;
  const double v = uniform(random());
  if (noise != nullptr) {
    noise->tested(MoveNoise::kCubeSecondSpin, v, second, spin_gain);
    noise->tested(MoveNoise::kCubeSecondArea, v, second, area_gain);
  }
  if (!is_below(v, second, random)) {
    if (contracted) spins.set_sides(cube, change.before);
    return;
  }
  if (contracted) {
    foam_->weights.commit();
  } else {
    spins.set_sides(cube, change.after);
    foam_->weights.forget(cube.corners);
  }
  foam_->book(cube, omitted, change.before, change.after);
  if (*ratio < 0) ++foam_->census.sign_flips;
  ++counts.accepted.front();
}

}  // namespace dualym
