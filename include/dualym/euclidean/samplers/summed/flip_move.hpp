// The cheap cube moves of `dual-summed`.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/euclidean/samplers/summed/summed_foam.hpp"

namespace dualym::euclidean {

/// The two commonest cube moves, where they need no contraction: a flip swaps spin 0 and spin 1/2 on every side, and
/// the other glues a cube onto a wall, which goes up to spin 1, or takes it off. They reach just a part of the foams,
/// though for a small part of the cost of CubeMove.
class FlipMove {
 public:
  FlipMove(const CharacterExpansion& expansion, SummedFoam& foam);

  /// There is a control for the cubes with 0, 1 and 2 occupied sides: how many passed the first test, less the number
  /// expected.
  static constexpr int kControls = 3;

  /// Offers it to each of these cubes in turn. Returns how many took it.
  std::int64_t pass(std::span<const std::int64_t> cubes, SerialRandom& random);
  /// The same for every cube.
  void pass(SerialRandom& random);
  /// The same, for fewer than 2^16 cubes. It adds to the controls from number `first` on.
  std::int64_t pass(std::span<const std::int64_t> cubes, SerialRandom& random, ControlVariates& controls,
                    std::size_t first);

  /// How often a cube of this class proposes a flip, and the other move.
  [[nodiscard]] double flip_chance(int kind) const;
  [[nodiscard]] double glue_chance(int kind) const;

 private:
  bool attempt(std::int64_t number, double u, SerialRandom& random);
  bool glue(const Cube& cube, int omitted, const SixSpins& before);

  SummedFoam* foam_;
  std::array<double, 7> chances_{};  ///< by the number of occupied sides
  double glue_chance_ = 0;
  std::array<std::int64_t, 64> limits_{};  ///< by class: no word from this one up is accepted
};

}  // namespace dualym::euclidean
