#include "dualym/hamiltonian/moves/plaquette_move.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>

#include "dualym/hamiltonian/moves/draws.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {
namespace {

template <class Take>
void for_each_bit(unsigned bits, Take take) {
  for (; bits != 0; bits &= bits - 1) take(std::countr_zero(bits));
}

}  // namespace

TwinLaw::Choice PlaquetteMove::draw_twins(SerialRandom& random, const std::optional<Steps>& barred) {
  CornerStates states;
  for (int corner = 0; corner < sides_; ++corner) states[corner] = cursors_[corner].state;
  const TwinLaw::Choice choice = twin_law_.draw(*plaquette_, states, barred, random);
  twins_ = choice.steps;
  is_held_ = twins_ == barred;
  for (int corner = 0; corner < sides_ && !is_held_; ++corner) compare_levels(corner);
  return choice;
}

CornerStates PlaquetteMove::first_states_of_the_twin() const {
  CornerStates states{};
  for (int corner = 0; corner < sides_; ++corner) {
    const SiteState own = foam_->timeline(plaquette_->corners[corner].site).first;
    states[corner] = foam_->table().transition(own, turn_at(corner, first_twins_.steps)).to;
  }
  return states;
}

// An event that touches neither of a corner's two links commutes with the plaquette, and is the same in both levels.
void PlaquetteMove::skip_to_own_links(int corner) {
  Cursor& cursor = cursors_[corner];
  const Event* event = cursor.next;
  for (; event != cursor.end && (event->turn.leg_bits() & cursor.own_legs) == 0; ++event)
    *cursor.kept++ = {event->time, {event->turn, event->turn}, event->rank};
  cursor.next = event;
  cursor.time = event == cursor.end ? window_.end : event->time;
}

void PlaquetteMove::keep(int corner, Turn twin_turn) {
  Cursor& cursor = cursors_[corner];
  *cursor.kept = {cursor.time, {twin_turn, twin_turn}, cursor.next->rank};
  cursor.kept++->turns[level_] = cursor.next->turn;
}

void PlaquetteMove::pass_event(int corner) {
  Cursor& cursor = cursors_[corner];
  cursor.state = cursor.next++->after;
  skip_to_own_links(corner);
}

void PlaquetteMove::open_stretch(Tick start) {
  stretches_.push_back({start, level_ == 0 ? twins_ : ~twins_});
  if (is_held_) return law_.intervals.push_back({.d = 0, .h = 0});
  double hopping = foam_->x;
  double rise = 0;
  for (int corner = 0; corner < sides_; ++corner) {
    hopping *= cursors_[corner].hopping;
    rise += cursors_[corner].rise;
  }
  law_.intervals.push_back({.d = rise / 2, .h = hopping});
}

// These are functions of the two levels alone, so they are the same whichever the foam is in.
inline void PlaquetteMove::compare_levels(int corner) {
  Cursor& cursor = cursors_[corner];
  cursor.hopping = foam_->table().transition(cursor.state, turn_at(corner, twins_)).size;
  const int own = spin(corner);
  const double to_the_twin = casimir(own + step_of(twins_, corner)) - casimir(own);
  cursor.rise = (1 - 2 * level_) * cursor.factor * to_the_twin;
}

void PlaquetteMove::close_stretch(Tick end, const Factors& factors) {
  const auto& [own, twin] = factors;
  TwoLevelPath::Interval& interval = law_.intervals.back();
  interval.length = foam_->span(end - stretches_.back().start);
  interval.factors[level_] = own.matrices * own.chance;
  interval.factors[1 - level_] = twin.matrices * twin.chance;
  TwoLevelPath::Pair& guess = guesses_.emplace_back();
  guess[level_] = own.matrices;
  guess[1 - level_] = twin.matrices;
  old_totals_.action += (2 * level_ - 1) * interval.d * interval.length;
}

// An event that leads elsewhere than to the twin stays, and pins the path. New twins are drawn after it.
void PlaquetteMove::pass_own_event(Tick time, SerialRandom& random) {
  bool leads_to_the_twin = !is_held_;
  for (int corner = 0; corner < sides_; ++corner)
    leads_to_the_twin = leads_to_the_twin && cursors_[corner].next->turn == turn_at(corner, twins_);
  if (leads_to_the_twin) {
    const double since = foam_->span(time - stretches_.back().start);
    old_path_.hops.push_back({stretches_.size() - 1, since});
    old_totals_.hops += 1;
    old_totals_.action += 2 * (2 * level_ - 1) * law_.intervals.back().d * since;
    level_ = 1 - level_;
    twins_ ^= plaquette_->all_rising();
    for (int corner = 0; corner < sides_; ++corner) pass_event(corner);
    return;
  }
  close_stretch(time, {Factor{}, Factor{.matrices = 0}});
  Steps back = 0;
  for (int corner = 0; corner < sides_; ++corner) {
    if (cursors_[corner].next->turn.step(plaquette_->corners[corner].out) < 0) back |= 1U << corner;
    keep(corner, cursors_[corner].next->turn);
    pass_event(corner);
  }
  draw_twins(random, reach_ == kWithinBubbles ? std::optional(back) : std::nullopt);
  open_stretch(time);
}

// Round the circle, a link's last draw leads back to its two spins at the origin of time, so that the twin closes.
double PlaquetteMove::chance_of_rising(int link, int two_j, Side side, bool steps_alone) const {
  const Cursor& cursor = cursors_[link];
  if (two_j == 0 || two_j == foam_->top) return two_j == 0 ? 1 : 0;
  if (cursor.next == cursor.last_draw &&
      (two_j == cursor.lower_at_the_origin || two_j == cursor.lower_at_the_origin + 1))
    return two_j == cursor.lower_at_the_origin ? 1 : 0;
  if (!steps_alone) return TwinLaw::kChanceOfRising;
  const auto state_after = [&](int corner) {
    const SiteState own = cursors_[corner].next->after;
    return side == kOwn ? own : foam_->table().transition(own, turn_at(corner, twins_)).to;
  };
  return twin_law_.chance_of_rising(*plaquette_, link, {state_after(link), state_after(plaquette_->corner_after(link))},
                                    side == kOwn ? twins_ : ~twins_);
}

// A link that steps away from its twin drags that along. One that steps onto it draws a new one. The chance of that
// choice, as each level would have made it, is part of its weight.
int PlaquetteMove::carry_twin(int link, int step, bool steps_alone, Factors& factors, SerialRandom& random) {
  const int after = spin(link) + step;
  const int old_twin = step_of(twins_, link);
  if (step == old_twin) {
    const double rising = chance_of_rising(link, after, kOwn, steps_alone);
    const bool rises = rising == 1 || (rising > 0 && happens(rising, random));
    twins_ = with_step(twins_, link, rises);
    factors[kOwn].chance *= rises ? rising : 1 - rising;
  }
  const int new_twin = step_of(twins_, link);
  const int twin_step = step + new_twin - old_twin;
  if (twin_step == -old_twin) {
    const double rising = chance_of_rising(link, after + new_twin, kTwin, steps_alone);
    factors[kTwin].chance *= new_twin < 0 ? rising : 1 - rising;
  }
  return twin_step;
}

unsigned PlaquetteMove::corners_at(Tick time) const {
  unsigned corners = 0;
  for (int corner = 0; corner < sides_; ++corner) corners |= (cursors_[corner].time == time ? 1U : 0U) << corner;
  return corners;
}

// At the lowest cut-off each link has just two spins, so the foam and its twin swap them.
Steps PlaquetteMove::carry_twins(unsigned corners, Factors& factors, SerialRandom& random) {
  const unsigned between_them = corners & (corners >> 1 | corners << (sides_ - 1));
  const bool steps_alone = std::has_single_bit(between_them);
  Steps opposite = 0;
  for_each_bit(between_them, [&](int link) {
    const Turn turn = cursors_[link].next->turn;
    const int leg = plaquette_->corners[link].out;
    if ((turn.leg_bits() >> leg & 1) == 0) return;
    if (foam_->top == 1) {
      twins_ ^= 1U << link;
      opposite |= 1U << link;
    } else if (const int step = turn.step(leg); carry_twin(link, step, steps_alone, factors, random) != step) {
      opposite |= 1U << link;
    }
  });
  return opposite;
}

void PlaquetteMove::pass_neighbour(Tick time, SerialRandom& random) {
  SiteTable& table = foam_->table();
  const Steps old_twins = twins_;
  const unsigned corners = corners_at(time);
  Factors factors;
  const Steps opposite = carry_twins(corners, factors, random);
  for_each_bit(corners, [&](int corner) {
    const Cursor& cursor = cursors_[corner];
    const Turn turn = cursor.next->turn;
    const Turn twin_turn = plaquette_->reversed_at(corner, turn, opposite);
    const SiteState before = cursor.next == cursor.first ? cursor.state : (cursor.next - 1)->after;
    factors[kOwn].matrices *= table.transition(before, turn).size;
    factors[kTwin].matrices *=
        table.transition(table.transition(before, turn_at(corner, old_twins)).to, twin_turn).size;
    keep(corner, twin_turn);
    pass_event(corner);
    compare_levels(corner);
  });
  close_stretch(time, factors);
  open_stretch(time);
}

// The path cannot reach the twins before new ones are drawn, so they are not carried along.
void PlaquetteMove::pass_neighbour_of_a_held_path(Tick time) {
  for_each_bit(corners_at(time), [&](int corner) {
    keep(corner, cursors_[corner].next->turn);
    pass_event(corner);
  });
}

void PlaquetteMove::aim_at_the_origin(int link) {
  Cursor& cursor = cursors_[link];
  const Corner& corner = plaquette_->corners[link];
  cursor.lower_at_the_origin = spin(link) + std::min(0, step_of(twins_, link));
  for (const Event* event = cursor.end; event != cursor.first && cursor.last_draw == nullptr;) {
    --event;
    if (event->turn.step(corner.out) != 0 && !event->is_of(corner)) cursor.last_draw = event;
  }
}

void PlaquetteMove::start_reading(SerialRandom& random) {
  level_ = 0;
  old_totals_ = {};
  old_path_.hops.clear();
  stretches_.clear();
  guesses_.clear();
  law_.intervals.clear();
  for (int corner = 0; corner < sides_; ++corner) {
    Patch& patch = patches_[corner];
    patch.site = plaquette_->corners[corner].site;
    const Timeline& line = foam_->timeline(patch.site);
    patch.begin = line.from(window_.start);
    patch.end = line.from(window_.end);
    const Event* first = line.events.data() + patch.begin;
    std::vector<Kept>& kept = kept_[corner];
    if (kept.size() < patch.end - patch.begin) kept.resize(patch.end - patch.begin);
    cursors_[corner] = {.first = first,
                        .next = first,
                        .end = line.events.data() + patch.end,
                        .kept = kept.data(),
                        .own_legs = plaquette_->corners[corner].turns[0].leg_bits(),
                        .state = line.before(patch.begin),
                        .factor = foam_->lattice.links[plaquette_->links[corner]].factor};
    skip_to_own_links(corner);
  }
  is_held_ = reach_ == kWithinBubbles;
  twins_ = 0;
  if (!is_held_) first_twins_ = draw_twins(random, std::nullopt);
  for (int link = 0; link < sides_ && reach_ == kRound && foam_->top > 1; ++link) aim_at_the_origin(link);
  open_stretch(window_.start);
}

// Every link ends at a corner of even number.
Tick PlaquetteMove::next_time() const {
  Tick time = cursors_[0].time;
  for (int corner = 2; corner < sides_; corner += 2) time = std::min(time, cursors_[corner].time);
  return time;
}

void PlaquetteMove::find_the_levels(int plaquette, const Window& window, Reach reach, SerialRandom& random) {
  reach_ = reach;
  plaquette_ = &foam_->lattice.plaquettes[plaquette];
  sides_ = plaquette_->length();
  window_ = window;
  start_reading(random);
  for (Tick time = next_time(); time != window_.end; time = next_time()) {
    const bool is_own = cursors_[0].time == time && cursors_[0].next->is_of(plaquette_->corners[0]);
    if (is_own) {
      pass_own_event(time, random);
    } else {
      is_held_ ? pass_neighbour_of_a_held_path(time) : pass_neighbour(time, random);
    }
  }
  close_stretch(window_.end, {});
}

bool PlaquetteMove::place_hops() {
  new_times_.clear();
  for (const auto& [interval, since] : new_path_.hops) {
    const Tick start = stretches_[interval].start;
    const Tick end = interval + 1 < stretches_.size() ? stretches_[interval + 1].start : window_.end;
    const Tick time = start + foam_->ticks(since);
    if (time <= start || time >= end || (!new_times_.empty() && time <= new_times_.back())) return false;
    new_times_.push_back(time);
  }
  return true;
}

void PlaquetteMove::write_patch(int corner) {
  SiteTable& table = foam_->table();
  Patch& patch = patches_[corner];
  patch.events.clear();
  SiteState state = foam_->timeline(patch.site).before(patch.begin);
  patch.first.reset();
  if (new_path_.first_level == 1) patch.first = state = table.transition(state, turn_at(corner, first_twins_.steps)).to;
  const auto add = [&](Tick time, Turn turn, Rank rank) {
    state = table.transition(state, turn).to;
    patch.events.push_back({time, state, turn, rank});
  };
  std::size_t hop = 0;
  const auto level = [&] { return (new_path_.first_level + hop) % 2; };
  const auto add_hops_before = [&](Tick time) {
    for (; hop < new_times_.size() && new_times_[hop] < time; ++hop) {
      const Turn rise = turn_at(corner, stretches_[new_path_.hops[hop].interval].rise);
      add(new_times_[hop], level() == 0 ? rise : rise.inverse(), plaquette_->corners[corner].rank);
    }
  };
  for (const Kept& kept : std::span(kept_[corner].data(), cursors_[corner].kept)) {
    add_hops_before(kept.time);
    add(kept.time, kept.turns[level()], kept.rank);
  }
  add_hops_before(window_.end);
}

ScaledReal PlaquetteMove::guessed_matrices(const TwoLevelPath::Path& path) const {
  const auto& [first_level, hops] = path;
  ScaledReal product;
  std::size_t hop = 0;
  for (std::size_t k = 0; k < guesses_.size(); ++k) {
    for (; hop < hops.size() && hops[hop].interval == k; ++hop) product *= {law_.intervals[k].h / foam_->x};
    product *= {guesses_[k][(first_level + hop) % 2]};
  }
  return product;
}

double PlaquetteMove::true_over_guessed() {
  if (!place_hops()) return 0;
  double ratio = guessed_matrices(old_path_).over(guessed_matrices(new_path_));
  for (int corner = 0; corner < sides_ && ratio != 0; ++corner) {
    write_patch(corner);
    ratio *= foam_->trace_ratio(patches_[corner]);
  }
  return ratio;
}

bool PlaquetteMove::attempt(int plaquette, const Window& window, SerialRandom& random, ControlVariates* controls) {
  find_the_levels(plaquette, window, kAnywhere, random);
  return redraw({1, 0}, random, controls);
}

// The first event pins the path, and no twin leads back through an event that does.
bool PlaquetteMove::attempt_within_bubbles(int plaquette, const Window& window, SerialRandom& random,
                                           ControlVariates* controls) {
  const Tick first_event = foam_->first_event(plaquette, window);
  if (first_event == window.end) return false;
  find_the_levels(plaquette, {first_event, window.end}, kWithinBubbles, random);
  return redraw({1, 0}, random, controls);
}

// The twin is a foam of its own only if it closes round the circle. Each level then weighs in with the chance that it
// would have drawn the other.
bool PlaquetteMove::attempt_round(int plaquette, SerialRandom& random, ControlVariates* controls) {
  find_the_levels(plaquette, {}, kRound, random);
  if (foam_->top == 1) return redraw({1, 1}, random, controls);
  if (twins_ != first_twins_.steps) return redraw({1, 0}, random, controls);
  const Steps back = twins_ ^ plaquette_->all_rising();
  return redraw({first_twins_.chance, twin_law_.chance_of(*plaquette_, first_states_of_the_twin(), back)}, random,
                controls);
}

// A control is trusted by the number of times that it could have come out otherwise. Its mean is 0 only over those.
void PlaquetteMove::add_controls(const TwoLevelPath::Totals& mean, const TwoLevelPath::Totals& drawn, double chance,
                                 bool accepted, ControlVariates& controls) const {
  const auto add = [&](Control control, double term, double occasions) {
    controls.control(control) += foam_->sign * term;
    controls.variance(control) += std::min(1.0, occasions);
  };
  const double on_1 = law_.chance_of_starting_on_1();
  add(kHopsDrawn, drawn.hops - mean.hops, mean.hops);
  add(kActionDrawn, drawn.action - mean.action, mean.hops + on_1 * (1 - on_1));

  const auto add_luck = [&](Control control, double change) {
    if (change != 0) add(control, ((accepted ? 1 : 0) - chance) * change, chance * (1 - chance));
  };
  add_luck(kHopsAccepted, drawn.hops - old_totals_.hops);
  add_luck(kActionAccepted, drawn.action - old_totals_.action);
}

bool PlaquetteMove::redraw(const TwoLevelPath::Pair& starts, SerialRandom& random, ControlVariates* controls) {
  const std::optional<TwoLevelPath::Totals> mean = law_.sum_over_paths(starts, level_);
  if (!mean) return false;
  const TwoLevelPath::Totals drawn = law_.draw(random, new_path_);
  const bool changes = !old_path_.hops.empty() || !new_path_.hops.empty() || new_path_.first_level == 1;
  const double ratio = changes ? true_over_guessed() : 1;
  const double chance = metropolis_chance(ratio);
  const bool accepted = happens(chance, random);
  if (controls != nullptr) add_controls(*mean, drawn, chance, accepted, *controls);
  if (!accepted || !changes) return false;
  for (int corner = 0; corner < sides_; ++corner) foam_->apply(patches_[corner]);
  if (ratio < 0) foam_->sign = -foam_->sign;
  return true;
}

}  // namespace dualym::hamiltonian
