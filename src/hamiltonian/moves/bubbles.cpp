#include "dualym/hamiltonian/moves/bubbles.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {
namespace {

/// Goes through all the events at a plaquette's corners, in order of time.
class CornerReader {
 public:
  CornerReader(Foam& foam, const Plaquette& plaquette, const Window& window) : plaquette_(plaquette), end_(window.end) {
    for (int corner = 0; corner < plaquette.length(); ++corner) {
      const Timeline& line = foam.timeline(plaquette.corners[corner].site);
      const std::size_t begin = line.from(window.start);
      ahead_[corner] = std::span(line.events).subspan(begin, line.from(window.end) - begin);
      states[corner] = line.before(begin);
    }
  }

  /// Of the next event, or else the window's end.
  [[nodiscard]] Tick next_time() const {
    Tick time = end_;
    for (int corner = 0; corner < plaquette_.length(); ++corner) {
      if (!ahead_[corner].empty()) time = std::min(time, ahead_[corner].front().time);
    }
    return time;
  }

  /// Returns the steps of the event at that time, if it is the plaquette's own.
  std::optional<Steps> pass(Tick time) {
    Steps steps = 0;
    bool is_own = false;
    for (int corner = 0; corner < plaquette_.length(); ++corner) {
      if (ahead_[corner].empty() || ahead_[corner].front().time != time) continue;
      const Event& event = ahead_[corner].front();
      is_own = event.is_of(plaquette_.corners[corner]);
      if (event.turn.step(plaquette_.corners[corner].out) > 0) steps |= 1U << corner;
      states[corner] = event.after;
      ahead_[corner] = ahead_[corner].subspan(1);
    }
    return is_own ? std::optional(steps) : std::nullopt;
  }

  CornerStates states{};

 private:
  const Plaquette& plaquette_;
  Tick end_;
  PerSide<std::span<const Event>> ahead_;
};

}  // namespace

std::optional<Bubbles::Kind> Bubbles::kind_of(const CornerStates& states, Steps steps) const {
  SiteTable& table = foam_->table();
  double rise = 0;
  for (int side = 0; side < plaquette_->length(); ++side) {
    if (table.dimension(states[side]) != 1) return {};
    const int before = table.legs(states[side])[plaquette_->corners[side].out];
    const double factor = foam_->lattice.links[plaquette_->links[side]].factor;
    rise += factor * (casimir(before + step_of(steps, side)) - casimir(before));
  }
  if (rise <= 0) return {};
  double amplitude = foam_->x * foam_->x;
  for (int corner = 0; corner < plaquette_->length(); ++corner) {
    const SiteTable::Transition step = table.transition(states[corner], plaquette_->turn_at(corner, steps));
    amplitude *= step.size * step.size * std::sqrt(table.dimension(step.to));  // the sum of the squares of one column
  }
  return amplitude > 0 ? std::optional(Kind{steps, rise, amplitude / rise}) : std::nullopt;
}

const std::vector<Bubbles::Kind>& Bubbles::kinds_in(const Lull& lull) {
  if (states_of_the_kinds_ == lull.states) return kinds_;
  states_of_the_kinds_ = lull.states;
  kinds_.clear();
  Hops(*plaquette_, lull.states, foam_->top, foam_->table()).for_each([&](Steps steps) {
    if (const std::optional<Kind> kind = kind_of(lull.states, steps)) kinds_.push_back(*kind);
  });
  return kinds_;
}

void Bubbles::survey(int plaquette, const Window& window) {
  plaquette_ = &foam_->lattice.plaquettes[plaquette];
  states_of_the_kinds_.reset();
  lulls_.clear();
  found_.clear();
  CornerReader reader(*foam_, *plaquette_, window);
  std::optional<Steps> rising;  // the last event, if it may have started a bubble
  for (Tick since = window.start;;) {
    const Tick time = reader.next_time();
    lulls_.push_back({{since, time}, reader.states});
    if (time == window.end) return;
    const std::optional<Steps> own = reader.pass(time);
    if (own && rising && (*own ^ *rising) == plaquette_->all_rising()) found_.push_back({{since, time}, *rising});
    rising = own && kind_of(lulls_.back().states, *own) ? own : std::nullopt;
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
    if (end < lull.span.end) changed_.push_back({{start, end}, kind->steps});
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
  const Corner& own = plaquette_->corners[corner];
  const Timeline& line = foam_->timeline(own.site);
  patch_ = foam_->copy(own.site, window);
  const std::ptrdiff_t kept = std::ssize(patch_.events);
  for (const auto& [span, steps] : changed_) {
    const Turn turn = plaquette_->turn_at(corner, steps);
    const SiteState before = line.before(line.from(span.start));
    patch_.events.push_back({span.start, foam_->table().transition(before, turn).to, turn, own.rank});
    patch_.events.push_back({span.end, before, turn.inverse(), own.rank});
  }
  std::ranges::inplace_merge(patch_.events, patch_.events.begin() + kept, {}, &Event::time);
  foam_->apply(patch_);
}

std::optional<double> Bubbles::remove(int plaquette, const Window& window) {
  survey(plaquette, window);
  changed_ = found_;
  if (changed_.empty()) return rosenbluth_exponent();
  for (const Corner& corner : plaquette_->corners) erase_changed(corner.site, window);
  survey(plaquette, window);
  return found_.empty() ? std::optional(rosenbluth_exponent()) : std::nullopt;
}

std::optional<double> Bubbles::grow(int plaquette, const Window& window, SerialRandom& random) {
  survey(plaquette, window);
  changed_.clear();
  if (!found_.empty() || !std::ranges::all_of(lulls_, [&](const Lull& lull) { return draw_in(lull, random); }))
    return {};
  for (int corner = 0; corner < plaquette_->length() && !changed_.empty(); ++corner) insert_changed(corner, window);
  return rosenbluth_exponent();
}

}  // namespace dualym::hamiltonian
