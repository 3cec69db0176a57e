// Offers every kind of move to the whole foam, or to some plaquettes.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/sampler.hpp"
#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/plaquette_move.hpp"
#include "dualym/hamiltonian/moves/redraw.hpp"

namespace dualym::hamiltonian {

class Sweep {
 public:
  enum Move { kPlaquette, kShift, kSpins, kCube, kPlane };
  static std::vector<std::string> move_names() { return {"plaquette", "shift", "spins", "cube", "plane"}; }

  /// Larger planes that wrap the torus are not tried: none was ever accepted.
  static constexpr std::size_t kLargestPlane = 25;

  explicit Sweep(Foam& foam);

  /// `controls` may be null.
  void whole(SerialRandom& random, ControlVariates* controls, MoveCounts& counts);
  void only(std::span<const int> plaquettes, SerialRandom& random, ControlVariates* controls, MoveCounts& counts);

  // The single moves. Each returns whether it was accepted.

  /// Steps the four links of a plaquette by half a spin for all time. It matters where time is short.
  bool shift(int plaquette, SerialRandom& random);

  /// Draws the spins of a plaquette's links anew between their events.
  bool redraw_spins(int plaquette, SerialRandom& random);

  /// Adds or removes one event on each face. The other moves keep the parity of each plaquette's events.
  bool toggle(const Surface& surface, SerialRandom& random);

 private:
  Window random_window(double longest, SerialRandom& random) const;
  /// Returns its factor in the Hastings ratio.
  double toggle_face(int plaquette, const Window& window, SerialRandom& random);
  void offer_surfaces(SerialRandom& random, MoveCounts& counts);

  Foam* foam_;
  PlaquetteMove plaquette_move_;
  Redraw redraw_;
  double memory_;  ///< roughly the time over which a link remembers its spin
  int windows_;
  std::vector<int> all_;
  std::vector<Tick> present_;
};

}  // namespace dualym::hamiltonian
