#include "dualym/euclidean/samplers/summed/flip_move.hpp"

#include <algorithm>
#include <iterator>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/foam/cube_shortcuts.hpp"
#include "dualym/euclidean/samplers/summed/changes.hpp"

namespace dualym::euclidean {

namespace {

constexpr int kWallClass = 1;
constexpr int kGluedClass = 8 + 5;
constexpr double kGluedRatio = 1.0 / 16;

}  // namespace

// Each move is its own reverse, so the plain ratio of weights is its chance. A cube on a wall can make either.
FlipMove::FlipMove(const CharacterExpansion& expansion, SummedFoam& foam) : foam_(&foam) {
  for (int occupied = 0; occupied <= CubeClasses::kHighestSimple; ++occupied) {
    chances_[occupied] = std::min(1.0, kFlipRatios[occupied] * rounded_pow(expansion.a[1], 6 - 2 * occupied));
  }
  const double glued = expansion.top() < 2 ? 0 : kGluedRatio * rounded_pow(expansion.a[1], 4) * expansion.a[2];
  if (glued + chances_[kWallClass] <= 1) glue_chance_ = glued;
  for (int kind = 0; kind < std::ssize(limits_); ++kind) {
    const double chance = flip_chance(kind) + glue_chance(kind);
    if (chance > 0 || kind <= CubeClasses::kHighestSimple)
      limits_[kind] = static_cast<std::int64_t>(chance * 0x1p32) + 1;
  }
}

double FlipMove::flip_chance(int kind) const { return kind <= CubeClasses::kHighestSimple ? chances_[kind] : 0; }

double FlipMove::glue_chance(int kind) const {
  if (kind == kGluedClass) return glue_chance_ > 0 ? 1 : 0;
  return kind == kWallClass ? glue_chance_ : 0;
}

std::int64_t FlipMove::pass(std::span<const std::int64_t> cubes, SerialRandom& random) {
  std::int64_t accepted = 0;
  random.for_each_word(cubes.size(), [&](std::uint32_t word, std::size_t k) {
    if (word < limits_[foam_->classes[cubes[k]]] && attempt(cubes[k], uniform(word), random)) ++accepted;
  });
  return accepted;
}

void FlipMove::pass(SerialRandom& random) {
  random.for_each_word(foam_->classes.count(), [&](std::uint32_t word, std::size_t k) {
    const auto number = static_cast<std::int64_t>(k);
    if (word < limits_[foam_->classes[number]]) attempt(number, uniform(word), random);
  });
}

std::int64_t FlipMove::pass(std::span<const std::int64_t> cubes, SerialRandom& random, ControlVariates& controls,
                            std::size_t first) {
  std::int64_t accepted = 0;
  std::uint64_t visits = 0;  // a count in each 16 bits, so that they stay in a register
  std::uint64_t passes = 0;
  random.for_each_word(cubes.size(), [&](std::uint32_t word, std::size_t k) {
    const int kind = foam_->classes[cubes[k]];
    const std::uint64_t one = std::uint64_t{1} << 16 * std::min(kind, kControls);
    visits += one;
    if (word >= limits_[kind]) return;
    passes += one;
    if (attempt(cubes[k], uniform(word), random)) ++accepted;
  });
  for (int kind = 0; kind < kControls; ++kind) {
    const auto count = [&](std::uint64_t counts) { return static_cast<double>(counts >> 16 * kind & 0xffff); };
    const double chance = std::min(1.0, static_cast<double>(limits_[kind]) * 0x1p-32);
    controls.control(first + kind) += foam_->census.sign() * (count(passes) - count(visits) * chance);
    controls.variance(first + kind) += count(visits) * chance * (1 - chance);
  }
  return accepted;
}

bool FlipMove::attempt(std::int64_t number, double u, SerialRandom& random) {
  SpinFoam& spins = foam_->spins;
  const int omitted = static_cast<int>(number % 4);
  const Cube cube = spins.cube(static_cast<int>(number / 4), omitted);
  const SixSpins before = spins.sides(cube);
  const int kind = foam_->classes[number];
  if (kind == kGluedClass) return glue(cube, omitted, before);
  if (!is_below(u, chances_[kind] + glue_chance(kind), random)) return false;
  if (kind == kWallClass && happens(glue_chance_ / (chances_[kind] + glue_chance_), random)) {
    return glue(cube, omitted, before);
  }
  if (!flip_is_simple(spins, cube, before)) return false;
  SixSpins after{};
  for (int side = 0; side < 6; ++side) after[side] = 1 - before[side];
  foam_->commit(NewSides{cube, omitted, before, after, true});
  return true;
}

bool FlipMove::glue(const Cube& cube, int omitted, const SixSpins& before) {
  const bool on = std::ranges::max(before) == 1;
  if (std::ranges::max(before) > 2) return false;
  SixSpins after{};
  for (int side = 0; side < 6; ++side) after[side] = before[side] + (on ? 1 : -1);
  if (shortcut_ratio(foam_->spins, cube, before, after) != (on ? kGluedRatio : 1 / kGluedRatio)) return false;
  foam_->commit(NewSides{cube, omitted, before, after});
  return true;
}

}  // namespace dualym::euclidean
