// Steps two rungs of a ladder and the sides between them by half a spin, for all time.
//
// That makes a pair of kinks or of loops at any distance, takes one away, or carries one of them far. By the moves of
// single plaquettes, a pair is born side by side and mostly dies at once. Its weight lies in the rare ones that drift
// apart for about L^2 sweeps, and a run that has met none of those cannot know of them.
#pragma once

#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/moves/redraw.hpp"
#include "dualym/hamiltonian/space/ladders.hpp"

namespace dualym::hamiltonian {

class LadderMove {
 public:
  explicit LadderMove(Foam& foam) : foam_(&foam), redraw_(foam) {}

  /// Returns whether it was accepted.
  bool attempt(const Ladder& ladder, SerialRandom& random);

 private:
  /// The links of half-integer spin at the origin of time.
  std::size_t count_odd(const std::vector<int>& links);
  /// Half the time one that is occupied, which is when all its links are odd.
  std::size_t draw_rung(std::size_t rungs, SerialRandom& random) const;
  /// The chance of drawing the two rungs after the move, over that before.
  double hastings_factor(const Ladder& ladder, std::size_t first, std::size_t last);
  /// False unless one side is odd all the way, so that the move takes a string across and makes no new one.
  bool add_sides(const Ladder& ladder, std::size_t first, std::size_t last);

  Foam* foam_;
  Redraw redraw_;
  std::vector<std::size_t> occupied_;
};

}  // namespace dualym::hamiltonian
