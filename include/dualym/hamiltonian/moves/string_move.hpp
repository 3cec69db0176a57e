// Carries a string that winds across the lattice. docs/hamiltonian-method.md gives the method.
//
// At strong coupling such a string is straight. One plaquette at a time, it would have to pass through longer strings,
// and then drag its crossing through time by small steps. These moves take it across whole strips at once.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dualym/hamiltonian/moves/bubbles.hpp"
#include "dualym/hamiltonian/moves/crossings.hpp"
#include "dualym/hamiltonian/moves/redraw.hpp"

namespace dualym::hamiltonian {

class StringMove {
 public:
  /// Beyond this x most loops overlap, and are no bubbles.
  static constexpr double kDensestBubbles = 0.7;

  explicit StringMove(Foam& foam);

  /// Whether a string lies beside the strip at this time: stepping its faces would about keep the number of
  /// half-integer spins. No move here changes that at the start of its window, so it may decide which are tried.
  bool has_a_string_beside(const Strip& strip, Tick time);

  // Each returns whether it was accepted.
  /// To the strip's other side, for all time.
  bool shift(const Strip& strip, SerialRandom& random);
  /// Adds or removes two crossings of a strip, or moves one in time.
  bool cross_and_return(const Strip& strip, const Window& window, SerialRandom& random);
  /// Adds or removes a crossing of each strip of a belt, which changes how often the string goes round the torus.
  bool go_round(const Belt& belt, const Window& window, SerialRandom& random);

 private:
  using Strips = std::span<const Strip* const>;

  /// Those whose bubbles feel the sides of these strips.
  [[nodiscard]] std::vector<int> plaquettes_beside(Strips strips) const;
  [[nodiscard]] std::vector<Patch> copy_corners(std::span<const int> plaquettes, const Window& window);
  void put_back(std::vector<Patch>& copies, const Window& window);
  /// Calls change() on the foam without the bubbles near these strips. If it returns true, it grows new ones and tests
  /// those. Unless both pass, the foam is put back.
  template <class Change>
  bool with_new_bubbles(Strips strips, const Window& window, SerialRandom& random, Change change);
  /// Hands the events of one more crossing to the redraw, and returns its factor in the Hastings ratio.
  double toggle_a_crossing(const Strip& strip, SerialRandom& random);

  Foam* foam_;
  Bubbles bubbles_;
  Crossings crossings_;
  Redraw redraw_;
};

}  // namespace dualym::hamiltonian
