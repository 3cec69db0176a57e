#include "dualym/hamiltonian/moves/crossings.hpp"

#include <algorithm>

#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {

void Crossings::read(const Strip& strip, const Window& window) {
  faces_ = static_cast<int>(strip.faces.size());
  const bool has_triangles = foam_->lattice.plaquettes[strip.faces.front()].length() == 3;
  cost_of_kinks_ = casimir(1) * (has_triangles ? 1 : 2);
  window_ = window;
  events_.clear();
  for (int face = 0; face < faces_; ++face)
    foam_->for_each_event(strip.faces[face], window, [&](Tick time) { events_.push_back({time, face}); });
  std::ranges::sort(events_, {}, &FaceEvent::time);
}

bool Crossings::is_a_crossing(std::span<const FaceEvent> events) const {
  int left = events.front().face;
  int right = left;
  for (const FaceEvent& event : events.subspan(1)) {
    if (event.face == (right + 1) % faces_) {
      right = event.face;
    } else if (event.face == (left + faces_ - 1) % faces_) {
      left = event.face;
    } else {
      return false;
    }
  }
  return true;
}

std::vector<std::size_t> Crossings::starts() const {
  std::vector<std::size_t> found;
  for (std::size_t first = 0; first + faces_ <= events_.size(); ++first) {
    if (is_a_crossing(std::span(events_).subspan(first, faces_))) found.push_back(first);
  }
  return found;
}

// There are two ends to choose from, but for the last face.
double Crossings::weight_over_density(std::span<const FaceEvent> crossing) const {
  ScaledReal weight{foam_->x * faces_ * foam_->span(window_.width()) / 2};
  for (int k = 1; k < faces_; ++k) weight *= {2 * foam_->x / cost_of_kinks_};
  return weight.over(scaled_exp(-cost_of_kinks_ * foam_->span(crossing.back().time - crossing.front().time)));
}

double Crossings::add(SerialRandom& random) {
  int left = static_cast<int>(below(random, faces_));
  int right = left;
  toggled_.assign(1, {window_.start + random_tick(window_.width(), random), left});
  while (std::ssize(toggled_) < faces_) {
    const Tick time = toggled_.back().time + foam_->ticks(random_wait(random) / cost_of_kinks_);
    if (time == toggled_.back().time || time >= window_.end) return 0;
    toggled_.push_back(
        {time, happens(0.5, random) ? right = (right + 1) % faces_ : left = (left + faces_ - 1) % faces_});
  }
  const auto place = std::ranges::lower_bound(events_, toggled_.front().time, {}, &FaceEvent::time);
  if (place != events_.end() && place->time <= toggled_.back().time) return 0;  // remove() would not find it
  events_.insert(place, toggled_.begin(), toggled_.end());
  return weight_over_density(toggled_) / static_cast<double>(starts().size());
}

double Crossings::remove(SerialRandom& random) {
  const std::vector<std::size_t> choices = starts();
  if (choices.empty()) return 0;
  const auto first = events_.begin() + static_cast<std::ptrdiff_t>(choices[below(random, choices.size())]);
  toggled_.assign(first, first + faces_);
  events_.erase(first, first + faces_);
  return static_cast<double>(choices.size()) / weight_over_density(toggled_);
}

double Crossings::propose(SerialRandom& random) { return happens(0.5, random) ? add(random) : remove(random); }

}  // namespace dualym::hamiltonian
