#include "dualym/hamiltonian/moves/string_move.hpp"

#include <algorithm>
#include <array>
#include <ranges>

namespace dualym::hamiltonian {

StringMove::StringMove(Foam& foam) : foam_(&foam), bubbles_(foam), crossings_(foam), redraw_(foam) {}

bool StringMove::has_a_string_beside(const Strip& strip, Tick time) {
  return is_half_covered(foam_->lattice, strip.sides, [&](int link) { return foam_->spin_at(link, time) % 2 == 1; });
}

std::vector<int> StringMove::plaquettes_beside(Strips strips) const {
  std::vector<int> plaquettes;
  for (const Strip* strip : strips) {
    for (const int link : strip->sides)
      std::ranges::copy(foam_->lattice.plaquettes_of_links[link], std::back_inserter(plaquettes));
  }
  std::ranges::sort(plaquettes);
  plaquettes.erase(std::unique(plaquettes.begin(), plaquettes.end()), plaquettes.end());
  return plaquettes;
}

std::vector<Patch> StringMove::copy_corners(std::span<const int> plaquettes, const Window& window) {
  const std::vector<int> sites = foam_->lattice.corners_of(plaquettes);
  std::vector<Patch> copies;
  copies.reserve(sites.size());
  for (const int site : sites) copies.push_back(foam_->copy(site, window));
  return copies;
}

void StringMove::put_back(std::vector<Patch>& copies, const Window& window) {
  for (Patch& copy : copies) {
    copy.end = foam_->timeline(copy.site).from(window.end);
    foam_->apply(copy);
  }
}

// This is delayed acceptance: the change and the bubbles each have a factor of the Hastings ratio, and a test of their
// own. Bubbles grow in the reverse of the order in which they went, so that the way back retraces every step.
template <class Change>
bool StringMove::with_new_bubbles(Strips strips, const Window& window, SerialRandom& random, Change change) {
  if (foam_->x > kDensestBubbles) return change();
  const std::vector<int> plaquettes = plaquettes_beside(strips);
  std::vector<Patch> copies = copy_corners(plaquettes, window);
  const int sign = foam_->sign;
  double exponent = 0;
  const auto remove = [&](int plaquette) {
    const std::optional<double> own = bubbles_.remove(plaquette, window);
    exponent -= own.value_or(0);
    return own.has_value();
  };
  const auto grow = [&](int plaquette) {
    const std::optional<double> own = bubbles_.grow(plaquette, window, random);
    exponent += own.value_or(0);
    return own.has_value();
  };
  if (std::all_of(plaquettes.begin(), plaquettes.end(), remove) && change() &&
      std::all_of(plaquettes.rbegin(), plaquettes.rend(), grow) && happens(quick_exp(std::min(0.0, exponent)), random))
    return true;
  put_back(copies, window);
  foam_->sign = sign;
  return false;
}

bool StringMove::shift(const Strip& strip, SerialRandom& random) {
  return with_new_bubbles(std::array{&strip}, {}, random, [&] { return redraw_.attempt_shift(strip.sides, random); });
}

double StringMove::toggle_a_crossing(const Strip& strip, SerialRandom& random) {
  const double factor = crossings_.propose(random);
  if (factor == 0) return 0;
  for (const auto& [time, face] : crossings_.toggled()) redraw_.toggle(strip.faces[face], time);
  return factor;
}

bool StringMove::cross_and_return(const Strip& strip, const Window& window, SerialRandom& random) {
  return with_new_bubbles(std::array{&strip}, window, random, [&] {
    redraw_.start_within(window);
    crossings_.read(strip, window);
    const double first = toggle_a_crossing(strip, random);
    if (first == 0) return false;
    const Tick first_time = crossings_.toggled().front().time;
    const double second = toggle_a_crossing(strip, random);
    if (second == 0 || crossings_.toggled().front().time == first_time) return false;  // which undid the first
    return redraw_.attempt(first * second, random);
  });
}

bool StringMove::go_round(const Belt& belt, const Window& window, SerialRandom& random) {
  std::vector<const Strip*> strips;
  for (const int number : belt) strips.push_back(&foam_->lattice.strips[number]);
  return with_new_bubbles(strips, window, random, [&] {
    redraw_.start_within(window);
    double factor = 1;
    for (const Strip* strip : strips) {
      crossings_.read(*strip, window);
      factor *= toggle_a_crossing(*strip, random);
      if (!(factor > 0)) return false;
    }
    return redraw_.attempt(factor, random);
  });
}

}  // namespace dualym::hamiltonian
