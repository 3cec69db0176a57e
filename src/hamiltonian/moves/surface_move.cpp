#include "dualym/hamiltonian/moves/surface_move.hpp"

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

bool SurfaceMove::attempt(const Surface& surface, const Window& window, SerialRandom& random) {
  redraw_.start_within(window);
  double factor = 1;
  for (const int plaquette : surface) factor *= toggle_face(plaquette, window, random);
  return redraw_.attempt(factor, random);
}

}  // namespace dualym::hamiltonian
