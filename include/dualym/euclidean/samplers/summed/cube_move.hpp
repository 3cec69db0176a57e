// The general cube move of `dual-summed`.
#pragma once

#include <cstdint>

#include "dualym/euclidean/samplers/summed/summed_foam.hpp"
#include "dualym/euclidean/samplers/summed/sweep_controls.hpp"

namespace dualym::euclidean {

/// Steps each side of one cube up or down, with delayed acceptance: only a proposal that passes a first test, on
/// guessed weights, gets the second, on the true ones. Where foams are dense, a move that needs a
/// contraction is screened in between, by a guess that knows how the cube is joined to the foam.
class CubeMove {
 public:
  CubeMove(const CharacterExpansion& expansion, SummedFoam& foam);

  /// Picks the proposal for a sweep or a pass of this number.
  void choose(std::int64_t turn) { proposals_.choose(turn); }
  [[nodiscard]] const CubeProposal& proposal() const { return *proposals_; }

  /// Every cube is marked with the chance that an empty one passes the first stage. This is the number of cubes before
  /// the next mark. A mark on a cube that is not empty is ignored.
  std::int64_t gap_to_next_birth(SerialRandom& random) const;

  /// Offers the move to a cube that is occupied, or empty and marked. `controls` may be null.
  void offer(std::int64_t number, SerialRandom& random, SweepControls* controls, MoveCounts& counts) {
    const int kind = foam_->classes[number];
    const double u = kind == 0 ? 0 : uniform(random());
    const bool simple = kind <= CubeClasses::kHighestSimple;
    if (simple && controls != nullptr) controls->visit(kind, foam_->census.sign());
    if (!simple || may_be_below(u, proposals_->odds(kind).bound)) attempt(number, u, random, controls, counts);
  }

  /// The same for any cube, in place of the marks.
  void offer_any(std::int64_t number, SerialRandom& random, MoveCounts& counts) {
    if (foam_->classes[number] != 0 || happens(proposals_->odds(0).flip, random))
      offer(number, random, nullptr, counts);
  }

 private:
  /// `u` is the first stage's random number.
  void attempt(std::int64_t number, double u, SerialRandom& random, SweepControls* controls, MoveCounts& counts);

  /// Of the second stage's ratio. The opposite move has the inverse.
  [[nodiscard]] double guess(const Cube& cube, const CubeChange& change) const;

  SummedFoam* foam_;
  bool screens_;
  Alternating<CubeProposal> proposals_;
};

}  // namespace dualym::euclidean
