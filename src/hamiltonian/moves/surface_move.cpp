#include "dualym/hamiltonian/moves/surface_move.hpp"

#include <algorithm>

#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {

// A face with n events gains one with the chance m / (m + n), where m guesses the weight of one more.
double SurfaceMove::toggle_face(int plaquette, const Window& window, SerialRandom& random) {
  present_.clear();
  foam_->for_each_event(plaquette, window, [&](Tick time) { present_.push_back(time); });
  const auto events = static_cast<double>(present_.size());
  const double guess = kTypicalElement * foam_->x * foam_->span(window.width());
  if (happens(guess / (guess + events), random)) {
    redraw_.toggle(plaquette, window.start + random_tick(window.width(), random));
    return (guess + events) / (guess + events + 1) / kTypicalElement;
  }
  redraw_.toggle(plaquette, present_[below(random, present_.size())]);
  return (guess + events) / (guess + events - 1) * kTypicalElement;
}

bool SurfaceMove::has_parity(const Surface& surface, int parity) {
  return std::ranges::all_of(surface, [&](int plaquette) {
    int events = 0;
    foam_->for_each_event(plaquette, {}, [&](Tick) { ++events; });
    return events % 2 == parity;
  });
}

bool SurfaceMove::is_due(const Surface& surface, double share, SerialRandom& random) {
  return share == 1 || happens(share, random) || has_parity(surface, 1);
}

bool SurfaceMove::attempt(const Surface& surface, const Window& window, SerialRandom& random, double share) {
  redraw_.start_within(window);
  double factor = 1;
  if (share < 1 && has_parity(surface, 0)) {
    factor = 1 / share;
  } else if (share < 1 && has_parity(surface, 1)) {
    factor = share;
  }
  for (const int plaquette : surface) factor *= toggle_face(plaquette, window, random);
  return redraw_.attempt(factor, random);
}

}  // namespace dualym::hamiltonian
