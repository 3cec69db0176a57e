#include "dualym/hamiltonian/moves/sweep.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <numeric>

namespace dualym::hamiltonian {
namespace {

// In units of the links' memory. They were tuned on the benchmarks of docs/performance.md.
constexpr double kWindow = 5;
constexpr double kWindowOfSpinHalf = 3;
constexpr double kLongestShift = 3.5;  // well into the confined phase
constexpr double kCubeWindow = 1.2;
constexpr double kPlaneWindow = 2;
constexpr double kCubesInAWindow = 1.5;
constexpr double kPlanesInAWindow = 4;

Tick random_tick(Tick end, SerialRandom& random) {
  const Tick high = random();
  const Tick word = high << 32 | random();
  return static_cast<Tick>(boost::multiprecision::uint128_t(word) * end >> 64);
}

}  // namespace

Sweep::Sweep(Foam& foam)
    : foam_(&foam),
      plaquette_move_(foam),
      redraw_(foam),
      memory_(1 / (1 + std::sqrt(foam.x))),
      windows_(static_cast<int>(std::ceil(foam.period / ((foam.top == 1 ? kWindowOfSpinHalf : kWindow) * memory_)))),
      all_(foam.lattice.plaquettes.size()) {
  std::iota(all_.begin(), all_.end(), 0);
}

void Sweep::only(std::span<const int> plaquettes, SerialRandom& random, ControlVariates* controls, MoveCounts& counts) {
  foam_->set_origin(random_tick(kCircle, random));
  const Tick width = kCircle / windows_;
  const bool time_is_short = foam_->period < kLongestShift * memory_;
  for (const int plaquette : plaquettes) {
    for (int k = 0; k < windows_; ++k) {
      const Window window{k * width, k + 1 == windows_ ? kCircle : (k + 1) * width};
      counts.add(kPlaquette, 1, plaquette_move_.attempt(plaquette, window, random, controls) ? 1 : 0);
    }
    if (time_is_short) counts.add(kShift, 1, shift(plaquette, random) ? 1 : 0);
    if (foam_->top > 1 && below(random, 4) == 0) counts.add(kSpins, 1, redraw_spins(plaquette, random) ? 1 : 0);
  }
}

void Sweep::whole(SerialRandom& random, ControlVariates* controls, MoveCounts& counts) {
  only(all_, random, controls, counts);
  offer_surfaces(random, counts);
}

void Sweep::offer_surfaces(SerialRandom& random, MoveCounts& counts) {
  const auto offer = [&](Move move, const Surface& surface, double in_a_window) {
    const double windows = std::max(1.0, foam_->period / (kWindow * memory_));
    const auto tries = static_cast<int>(in_a_window * windows + uniform(random()));
    for (int k = 0; k < tries; ++k) counts.add(move, 1, toggle(surface, random) ? 1 : 0);
  };
  for (const Surface& cube : foam_->lattice.cubes) offer(kCube, cube, kCubesInAWindow);
  for (const Surface& plane : foam_->lattice.planes) {
    const double smallness = std::min(1.0, 6.0 / static_cast<double>(plane.size()));  // larger ones weigh far less
    if (plane.size() <= kLargestPlane) offer(kPlane, plane, kPlanesInAWindow * smallness * smallness * smallness);
  }
}

Window Sweep::random_window(double longest, SerialRandom& random) const {
  const Tick width = std::min(kCircle, foam_->ticks(longest * memory_ * (1 + 3 * uniform(random())) / 4));
  const Tick start = random_tick(kCircle - width, random);
  return {start, start + width};
}

bool Sweep::shift(int plaquette, SerialRandom& random) {
  redraw_.start_shift();
  for (const int link : foam_->lattice.plaquettes[plaquette].links) redraw_.add_link(link);
  return redraw_.attempt(1, random);
}

bool Sweep::redraw_spins(int plaquette, SerialRandom& random) {
  redraw_.start_within(random_window(kWindow, random));
  for (const int link : foam_->lattice.plaquettes[plaquette].links) redraw_.add_link(link);
  return redraw_.attempt(1, random);
}

// A face with n events gains one with the chance m / (m + n), where m guesses the weight of one more.
double Sweep::toggle_face(int plaquette, const Window& window, SerialRandom& random) {
  const Corner& corner = foam_->lattice.plaquettes[plaquette].corners[0];
  const int legs = Turn(corner.in, 1, corner.out, 1).legs();
  const Timeline& line = foam_->timeline(corner.site);
  present_.clear();
  for (std::size_t k = line.from(window.start); k < line.events.size() && line.events[k].time < window.end; ++k) {
    if (line.events[k].turn.legs() == legs) present_.push_back(line.events[k].time);
  }
  const auto count = static_cast<double>(present_.size());
  const double guess = kTypicalElement * foam_->x * foam_->span(window.width());
  if (happens(guess / (guess + count), random)) {
    redraw_.toggle(plaquette, window.start + random_tick(window.width(), random));
    return (guess + count) / (guess + count + 1) / kTypicalElement;
  }
  redraw_.toggle(plaquette, present_[below(random, present_.size())]);
  return (guess + count) / (guess + count - 1) * kTypicalElement;
}

bool Sweep::toggle(const Surface& surface, SerialRandom& random) {
  const bool is_a_cube = surface.size() == 6;
  const Window window = random_window(is_a_cube ? kCubeWindow : kPlaneWindow, random);
  redraw_.start_within(window);
  double factor = 1;
  for (const int plaquette : surface) factor *= toggle_face(plaquette, window, random);
  return redraw_.attempt(factor, random);
}

}  // namespace dualym::hamiltonian
