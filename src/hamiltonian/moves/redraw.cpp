#include "dualym/hamiltonian/moves/redraw.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>

#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {
namespace {

/// Puts an item in its place by time, or removes the one that has that time. Returns the change in their number.
template <class Item, class TimeOf>
int toggle_in(std::vector<Item>& items, const Item& item, TimeOf time_of) {
  const Tick time = std::invoke(time_of, item);
  const auto place = std::ranges::lower_bound(items, time, {}, time_of);
  if (place != items.end() && std::invoke(time_of, *place) == time) {
    items.erase(place);
    return -1;
  }
  items.insert(place, item);
  return 1;
}

}  // namespace

Redraw::Redraw(Foam& foam) : foam_(&foam), slots_(foam.lattice.links.size(), kNoLink) {}

void Redraw::start_within(const Window& window) {
  window_ = window;
  shift_ = 0;
  charge_changes_.clear();
  events_gained_ = 0;
  toggles_.clear();
  for (const int link : links_) slots_[link] = kNoLink;
  links_.clear();
}

void Redraw::start_shift(int two_j) {
  start_within({});
  shift_ = two_j;
}

void Redraw::add_link(int link) {
  if (slots_[link] != kNoLink) return;
  slots_[link] = static_cast<int>(links_.size());
  links_.push_back(link);
  if (paths_.size() < links_.size()) paths_.emplace_back();
}

void Redraw::toggle(int plaquette, Tick time) {
  toggles_.push_back({time, plaquette});
  for (const int link : foam_->lattice.plaquettes[plaquette].links) add_link(link);
}

ScaledReal Redraw::ratio_of_link(int link, LinkPath& path) {
  const int leg = foam_->lattice.links[link].leg_at_from;
  const Timeline& line = foam_->timeline(foam_->lattice.links[link].from);
  std::size_t event = line.from(window_.start);
  const int first = foam_->table().legs(line.before(event))[leg];
  path.factor = foam_->lattice.links[link].factor;
  path.times.clear();
  for (; event < line.events.size() && line.events[event].time < window_.end; ++event) {
    if ((line.events[event].turn.leg_bits() >> leg & 1) != 0) path.times.push_back(line.events[event].time);
  }
  if (shift_ != 0) {
    const ScaledReal before = path.sum_round(*foam_, first % 2);
    return path.sum_round(*foam_, (first + shift_) % 2) /= before;
  }

  const int last = foam_->table().legs(line.before(event))[leg];
  const ScaledReal before = path.sum_between(*foam_, window_, first, last);
  for (const auto& [time, plaquette] : toggles_) {
    const std::vector<int>& sides = foam_->lattice.plaquettes[plaquette].links;
    if (std::ranges::count(sides, link) == 0) continue;
    const int gained = toggle_in(path.times, time, std::identity{});
    if (link == sides.front()) events_gained_ += gained;  // so that it counts once
  }
  return path.sum_between(*foam_, window_, first, last) /= before;
}

// Where a string moves for a long time, the ratios of single links lie far outside the range of a double.
double Redraw::electric_ratio() {
  ScaledReal ratio;
  for (std::size_t slot = 0; slot < links_.size() && ratio.mantissa > 0; ++slot)
    ratio *= ratio_of_link(links_[slot], paths_[slot]);
  return ratio.value();
}

void Redraw::toggle_events(Patch& patch) {
  for (const auto& [time, plaquette] : toggles_) {
    for (const Corner& corner : foam_->lattice.plaquettes[plaquette].corners) {
      if (corner.site == patch.site) toggle_in(patch.events, {time, 0, corner.turns[0], corner.rank}, &Event::time);
    }
  }
}

void Redraw::write_patch(int site, Patch& patch) {
  SiteTable& table = foam_->table();
  const Timeline& line = foam_->timeline(site);
  const auto& links = foam_->lattice.legs[site];
  patch.site = site;
  patch.begin = line.from(window_.start);
  patch.end = line.from(window_.end);
  patch.events.assign(line.events.data() + patch.begin, line.events.data() + patch.end);
  toggle_events(patch);

  patch.first.reset();
  if (shift_ != 0) {
    LegSpins legs = table.legs(line.first);
    for (int leg = 0; leg < kChargeLeg; ++leg) {
      if (const LinkPath* path = path_of(links[leg])) legs[leg] = path->first_spin;
    }
    for (const Charge& change : charge_changes_) legs[kChargeLeg] += change.site == site ? change.two_j : 0;
    patch.first = table.state_of(legs);
  }

  SiteState state = patch.first.value_or(line.before(patch.begin));
  std::array<std::size_t, kChargeLeg> used{};
  for (Event& event : patch.events) {
    for (const int leg : {event.turn.lower_leg(), event.turn.upper_leg()}) {
      const LinkPath* path = path_of(links[leg]);
      if (path != nullptr && path->steps[used[leg]++] != event.turn.step(leg)) event.turn = event.turn.reversing(leg);
    }
    event.after = state = table.transition(state, event.turn).to;
  }
}

double Redraw::trace_ratio(SerialRandom& random) {
  sites_.clear();
  for (std::size_t slot = 0; slot < links_.size(); ++slot) {
    paths_[slot].draw(*foam_, random);
    const Link& link = foam_->lattice.links[links_[slot]];
    for (const int site : {link.from, link.to}) {
      if (std::ranges::count(sites_, site) == 0) sites_.push_back(site);
    }
  }
  if (patches_.size() < sites_.size()) patches_.resize(sites_.size());
  double ratio = 1;
  for (const Toggle& toggled : toggles_) ratio *= foam_->sign_of_an_event(toggled.plaquette);
  for (std::size_t k = 0; k < sites_.size() && ratio != 0; ++k) {
    write_patch(sites_[k], patches_[k]);
    ratio *= foam_->trace_ratio(patches_[k]);
  }
  return ratio;
}

// This is delayed acceptance. The first stage guesses the traces by a typical element for each event that is gained.
bool Redraw::attempt(double factor, SerialRandom& random) {
  const double electric = electric_ratio();
  double guess = 1;
  for (int k = 0; k < std::abs(events_gained_); ++k)
    guess *= events_gained_ > 0 ? kTypicalElement : 1 / kTypicalElement;
  if (!happens(factor * electric * guess, random)) return false;
  const double second = trace_ratio(random) / guess;
  if (!happens(metropolis_chance(second), random)) return false;
  for (std::size_t k = 0; k < sites_.size(); ++k) foam_->apply(patches_[k]);
  if (second < 0) foam_->sign = -foam_->sign;
  return true;
}

bool Redraw::attempt_shift(std::span<const int> loop, SerialRandom& random, int two_j) {
  start_shift(two_j);
  for (const int link : loop) add_link(link);
  return attempt(1, random);
}

}  // namespace dualym::hamiltonian
