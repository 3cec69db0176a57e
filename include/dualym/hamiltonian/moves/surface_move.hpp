// Adds or removes one event on each face of a closed surface.
//
// Most other moves add and remove a plaquette's events in pairs, so the foams in which it has an odd number would be
// missed.
#pragma once

#include <vector>

#include "dualym/hamiltonian/moves/redraw.hpp"

namespace dualym::hamiltonian {

class SurfaceMove {
 public:
  explicit SurfaceMove(Foam& foam) : foam_(&foam), redraw_(foam) {}

  /// Whether to attempt it now. Foams that are odd on every face are rare if the surface is large, and hard to leave.
  /// So those are always tried, and all others with the chance `share`.
  bool is_due(const Surface& surface, double share, SerialRandom& random);
  /// Returns whether it was accepted.
  bool attempt(const Surface& surface, const Window& window, SerialRandom& random, double share);

 private:
  bool has_parity(const Surface& surface, int parity);
  /// Returns its factor in the Hastings ratio.
  double toggle_face(int plaquette, const Window& window, SerialRandom& random);

  Foam* foam_;
  Redraw redraw_;
  std::vector<Tick> present_;
};

}  // namespace dualym::hamiltonian
