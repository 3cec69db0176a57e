#include "dualym/hamiltonian/moves/bubbles.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {

std::optional<Bubbles::Kind> Bubbles::kind_of(const States& states, const Turns& turns) const {
  SiteTable& table = foam_->table();
  double rise = 0;
  for (int corner = 0; corner < 4; ++corner) {
    const int leg = (*corners_)[corner].out;
    const int before = table.legs(states[corner])[leg];
    const int after = before + turns[corner].step(leg);
    if (after < 0 || after > foam_->top || table.dimension(states[corner]) != 1) return {};
    rise += casimir(after) - casimir(before);
  }
  if (rise <= 0) return {};
  double amplitude = foam_->x * foam_->x;
  for (int corner = 0; corner < 4; ++corner) {
    const SiteTable::Transition step = table.transition(states[corner], turns[corner]);
    amplitude *= step.size * step.size * std::sqrt(table.dimension(step.to));  // the sum of the squares of one column
  }
  return amplitude > 0 ? std::optional(Kind{turns, rise, amplitude / rise}) : std::nullopt;
}

const std::vector<Bubbles::Kind>& Bubbles::kinds_in(const Lull& lull) {
  if (states_of_the_kinds_ == lull.states) return kinds_;
  states_of_the_kinds_ = lull.states;
  kinds_.clear();
  for (unsigned rising = 0; rising < 16; ++rising) {
    const auto step = [&](int link) { return (rising >> link % 4 & 1) != 0 ? 1 : -1; };
    Turns turns;
    for (int k = 0; k < 4; ++k) turns[k] = {(*corners_)[k].in, step(k + 3), (*corners_)[k].out, step(k)};
    if (const std::optional<Kind> kind = kind_of(lull.states, turns)) kinds_.push_back(*kind);
  }
  return kinds_;
}

// Only the plaquette's own events are at all four corners.
void Bubbles::survey(int plaquette, const Window& window) {
  corners_ = &foam_->lattice.plaquettes[plaquette].corners;
  states_of_the_kinds_.reset();
  lulls_.clear();
  found_.clear();
  std::array<std::span<const Event>, 4> ahead;
  States states{};
  for (int corner = 0; corner < 4; ++corner) {
    const Timeline& line = foam_->timeline((*corners_)[corner].site);
    const std::size_t begin = line.from(window.start);
    ahead[corner] = std::span(line.events).subspan(begin, line.from(window.end) - begin);
    states[corner] = line.before(begin);
  }
  std::optional<Turns> rising;  // the last event, if it may have started a bubble
  for (Tick since = window.start;;) {
    Tick time = window.end;
    for (const auto& events : ahead) time = events.empty() ? time : std::min(time, events.front().time);
    lulls_.push_back({{since, time}, states});
    if (time == window.end) return;
    Turns turns;
    bool is_own = true;
    for (int corner = 0; corner < 4; ++corner) {
      const bool is_here = !ahead[corner].empty() && ahead[corner].front().time == time;
      if (is_here) {
        turns[corner] = ahead[corner].front().turn;
        states[corner] = ahead[corner].front().after;
        ahead[corner] = ahead[corner].subspan(1);
      }
      is_own = is_own && is_here &&
               turns[corner].legs() == Turn((*corners_)[corner].in, 1, (*corners_)[corner].out, 1).legs();
    }
    if (is_own && rising && std::ranges::equal(turns, *rising, {}, &Turn::inverse))
      found_.push_back({{since, time}, *rising});
    rising = is_own && kind_of(lulls_.back().states, turns) ? std::optional(turns) : std::nullopt;
    since = time;
  }
}

// A bubble that starts the time t before the lull's end is kept with the chance 1 - exp(-D t).
double Bubbles::rosenbluth_exponent() {
  double exponent = 0;
  auto next = changed_.begin();
  for (const Lull& lull : lulls_) {
    const auto add_free_time = [&](Tick start, Tick end) {
      for (const Kind& kind : kinds_in(lull)) {
        const auto dropped = [&](Tick time) { return quick_exp(-kind.rise * foam_->span(lull.span.end - time)); };
        exponent += kind.rate * (foam_->span(end - start) - (dropped(end) - dropped(start)) / kind.rise);
      }
    };
    Tick start = lull.span.start;
    for (; next != changed_.end() && next->span.start < lull.span.end; ++next) {
      add_free_time(start, next->span.start);
      start = next->span.end;
    }
    add_free_time(start, lull.span.end);
  }
  return exponent;
}

bool Bubbles::draw_in(const Lull& lull, SerialRandom& random) {
  const std::vector<Kind>& kinds = kinds_in(lull);
  double rate = 0;
  for (const Kind& kind : kinds) rate += kind.rate;
  for (Tick time = lull.span.start; rate > 0;) {
    const Tick start = time + foam_->ticks(random_wait(random) / rate);
    if (start >= lull.span.end) break;
    auto kind = kinds.begin();
    for (double left = rate; kind + 1 != kinds.end() && !happens(kind->rate / left, random);) left -= kind++->rate;
    const Tick end = start + foam_->ticks(random_wait(random) / kind->rise);
    if (start == time || end == start) return false;
    if (end < lull.span.end) changed_.push_back({{start, end}, kind->turns});
    time = end < lull.span.end ? end : start;
  }
  return true;
}

void Bubbles::erase_changed(int site, const Window& window) {
  patch_ = foam_->copy(site, window);
  std::erase_if(patch_.events, [&](const Event& event) {
    const auto bubble =
        std::ranges::lower_bound(changed_, event.time, {}, [](const Bubble& one) { return one.span.end; });
    return bubble != changed_.end() && bubble->span.start <= event.time;
  });
  foam_->apply(patch_);
}

void Bubbles::insert_changed(int corner, const Window& window) {
  const Timeline& line = foam_->timeline((*corners_)[corner].site);
  patch_ = foam_->copy((*corners_)[corner].site, window);
  const std::ptrdiff_t kept = std::ssize(patch_.events);
  for (const auto& [span, turns] : changed_) {
    const SiteState before = line.before(line.from(span.start));
    patch_.events.push_back({span.start, foam_->table().transition(before, turns[corner]).to, turns[corner]});
    patch_.events.push_back({span.end, before, turns[corner].inverse()});
  }
  std::ranges::inplace_merge(patch_.events, patch_.events.begin() + kept, {}, &Event::time);
  foam_->apply(patch_);
}

std::optional<double> Bubbles::remove(int plaquette, const Window& window) {
  survey(plaquette, window);
  changed_ = found_;
  if (changed_.empty()) return rosenbluth_exponent();
  for (const Corner& corner : *corners_) erase_changed(corner.site, window);
  survey(plaquette, window);
  return found_.empty() ? std::optional(rosenbluth_exponent()) : std::nullopt;
}

std::optional<double> Bubbles::grow(int plaquette, const Window& window, SerialRandom& random) {
  survey(plaquette, window);
  changed_.clear();
  if (!found_.empty() || !std::ranges::all_of(lulls_, [&](const Lull& lull) { return draw_in(lull, random); }))
    return {};
  for (int corner = 0; corner < 4 && !changed_.empty(); ++corner) insert_changed(corner, window);
  return rosenbluth_exponent();
}

}  // namespace dualym::hamiltonian
