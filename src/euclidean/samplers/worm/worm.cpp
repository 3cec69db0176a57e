#include "dualym/euclidean/samplers/worm/worm.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

/// Of the time. The vacuum is every result's denominator, and the twist is measured there.
constexpr double kClosedShare = 0.15;

/// They aim at the same time in every open orbit, and at as much again on the axis if that is asked for.
WormWeights flat_weights(const Displacements& displacements, const WormPlan& plan) {
  std::vector<double> shares(displacements.count(), 1.0 / (displacements.count() - 1));
  for (int r = 1; r <= plan.axis_reach; ++r) shares[displacements.orbit({r, 0, 0})] += 1.0 / plan.axis_reach;
  const int open_shares = plan.axis_reach > 0 ? 2 : 1;
  shares[0] = open_shares * kClosedShare / (1 - kClosedShare);

  std::vector<double> sizes(shares.size());
  for (int orbit = 0; orbit < displacements.count(); ++orbit) sizes[orbit] = displacements.size(orbit);
  return {shares, sizes};
}

/// The whole period gets more, as the worm has to find its sheet again there.
WormWeights winding_weights(int period) {
  constexpr double kWoundShare = 0.35;
  std::vector<double> shares(period + 1, (1 - kClosedShare - kWoundShare) / (period - 1));
  std::vector<double> sizes(period + 1, 2);
  shares.front() = kClosedShare;
  shares.back() = kWoundShare;
  sizes.front() = sizes.back() = 1;
  return {shares, sizes};
}

std::int64_t closed_steps_in_a_turn(const Torus& torus, const WormPlan& plan) {
  constexpr std::int64_t kFewest = 4;
  return std::max<std::int64_t>(kFewest,
                                std::llround(kClosedShare * plan.effort * static_cast<double>(torus.sites()) / 4));
}

int stride_along(const Torus& torus, int mu) { return static_cast<int>(torus.number(shifted({}, mu))); }

}  // namespace

Worm::Worm(const SamplerSetup& setup, SummedFoam& foam, const WormPlan& plan)
    : foam_(&foam),
      key_(setup.key(kDualSummedKey)),
      instructions_(setup.workspace->instructions),
      plan_(plan),
      length_(setup.model.torus.extents[plan.along]),
      line_stride_(stride_along(setup.model.torus, plan.along)),
      u_(sheet_weight(setup.model, setup.beta)),
      learning_sweep_(setup.thermalization / 2),
      displacements_(setup.model.torus, plan.along),
      weights_(plan.winds ? winding_weights(displacements_.extents()[*plan.winds])
                          : flat_weights(displacements_, plan)),
      closed_steps_(closed_steps_in_a_turn(setup.model.torus, plan)),
      ribbon_(setup.model.torus, plan.along),
      faces_(setup.expansion(), 0),
      cubes_(setup.expansion(), foam),
      signed_steps_(plan.winds ? displacements_.extents()[*plan.winds] + 1 : displacements_.count()) {
  for (int k = 0; k < 3; ++k) strides_[k] = stride_along(setup.model.torus, directions_across(plan.along)[k]);
}

// The worm starts half way through the thermalization, and that sweep lasts until it has learnt its weights.
bool Worm::advance(std::int64_t sweep, MoveCounts& counts) {
  constexpr int kFirstPurpose = 2;
  constexpr int kStepsBetweenClocks = 1024;
  if (sweep < learning_sweep_) return true;

  SerialRandom random(*instructions_, key_.stream(sweep, kFirstPurpose + plan_.along));
  if (random_position_ == 0) std::ranges::fill(signed_steps_, 0);
  random.seek(random_position_);
  faces_.choose(sweep);
  cubes_.choose(sweep);

  for (int steps = 1; closed_so_far_ < closed_steps_; ++steps) {
    if (steps % kStepsBetweenClocks == 0) foam_->check_clock();
    if (steps > 1 && foam_->pausing()) {
      random_position_ = random.position();
      return false;
    }
    make_a_step(random, counts);
    record_step(sweep);
  }
  closed_so_far_ = 0;
  random_position_ = 0;
  return true;
}

void Worm::record_step(std::int64_t sweep) {
  if (!weights_.learnt()) return weights_.learn(orbit_);
  const bool first_turn_starts = sweep == learning_sweep_ && closed() && closed_so_far_ == 0;
  if (first_turn_starts) {
    std::ranges::fill(signed_steps_, 0);
  } else {
    signed_steps_[orbit_] += foam_->census.sign();
  }
  if (closed()) ++closed_so_far_;
}

double Worm::visits(int orbit) const {
  return signed_steps_[orbit] / static_cast<double>(closed_steps_) * (weights_[0] / weights_[orbit]) /
         (winds() ? 1 : displacements_.size(orbit));
}

void Worm::make_a_step(SerialRandom& random, MoveCounts& counts) {
  constexpr int kSteps = 2 * 2 * 3;
  const bool was_open = !closed();
  if (!has_sources()) jump_anywhere(random);
  const auto choice = static_cast<int>(below(random, kSteps));
  const Step step{.end = choice % 2, .axis = plan_.winds.value_or(choice / 4), .forward = choice / 2 % 2 == 0};
  counts.add(kStep, 1, try_step(step, random, counts) ? 1 : 0);
  count_round_trip(was_open, counts);
  if (plan_.cube_moves > 0) update_cubes_beside(ends_[step.end], random, counts);
}

// A closed worm has the same weight at every place.
void Worm::jump_anywhere(SerialRandom& random) {
  for (int k = 0; k < 3; ++k) ends_[0][k] = static_cast<int>(below(random, displacements_.extents()[k]));
  ends_[1] = ends_[0];
}

void Worm::count_round_trip(bool was_open, MoveCounts& counts) {
  if (orbit_ == farthest()) been_far_ = true;
  if (was_open && closed()) counts.add(kRoundTrip, 1, std::exchange(been_far_, false) ? 1 : 0);
}

Place Worm::destination(const Step& step) const {
  const int extent = displacements_.extents()[step.axis];
  Place next = ends_[step.end];
  int& x = next[step.axis];
  x += step.forward ? 1 : extent - 1;
  if (x >= extent) x -= extent;
  return next;
}

int Worm::width_after(const Step& step) const {
  const int width = width_ + (step.forward == (step.end == 0) ? 1 : -1);
  return std::abs(width) > farthest() ? (width > 0 ? width - 2 * farthest() : width + 2 * farthest()) : width;
}

bool Worm::try_step(const Step& step, SerialRandom& random, MoveCounts& counts) {
  const Place next = destination(step);
  const int width = winds() ? width_after(step) : 0;
  const int orbit = winds() ? std::abs(width) : orbit_of(next, ends_[1 - step.end]);
  const Place& lower = step.forward ? ends_[step.end] : next;
  lay_ribbon(step, lower, next == ends_[1 - step.end]);
  if (!accept_ribbon(orbit, random, counts)) return false;

  if (lower[step.axis] == 0) ++foam_->census.twists[ribbon_.plane()];
  ends_[step.end] = next;
  orbit_ = orbit;
  width_ = width;
  return true;
}

void Worm::lay_ribbon(const Step& step, const Place& lower, bool closes) {
  const bool leaves_a_source = has_sources();
  const std::array sourced = step.forward ? std::array{leaves_a_source, closes} : std::array{closes, leaves_a_source};
  ribbon_.lay(foam_->spins, site_of(lower), directions_across(plan_.along)[step.axis], sourced);
}

// The opposite step is proposed as often, so the Hastings factor is that of the faces alone. The first stage has it,
// with the guessed weights and the worm's own. Those are relative to u^-(L d), which is nearly 1 / G at strong
// coupling.
bool Worm::accept_ribbon(int new_orbit, SerialRandom& random, MoveCounts& counts) {
  const bool widens = distance(new_orbit) > distance(orbit_);
  const double tilt = widens ? 1 / u_ : u_;
  double first = weights_[new_orbit] / weights_[orbit_];
  double second = 1;
  for (NewPlaquettes::Step& face : ribbon_.steps()) {
    face.after = faces_->step(face.before, random);
    first *= tilt * faces_->first(face.before, face.after);
    second *= faces_->second(face.before, face.after);
  }
  if (!happens(first, random)) return false;

  const std::optional<double> known = ribbon_.shortcut(foam_->spins);
  const auto second_stage = [&](double ratio) { return happens(std::abs(ratio) * second, random); };
  return known != 0 && foam_->attempt(ribbon_, known, counts, second_stage);
}

// Cube moves leave the ends where they are, so choosing cubes by an end's place keeps detailed balance.
void Worm::update_cubes_beside(const Place& place, SerialRandom& random, MoveCounts& counts) {
  for (int move = 0; move < plan_.cube_moves; ++move)
    cubes_.offer_any(random_cube_beside(place, random), random, counts);
  const std::int64_t anywhere = below(random, static_cast<std::uint32_t>(foam_->spins.torus().sites()));
  cubes_.offer_any(4 * anywhere + below(random, 4), random, counts);
  counts.proposed[SummedMove::kCube] += plan_.cube_moves + 1;
}

// Twelve cubes meet in each link of the line: four for each axis that they omit.
std::int64_t Worm::random_cube_beside(const Place& place, SerialRandom& random) const {
  constexpr int kOnALink = 12;
  const auto choice = static_cast<int>(below(random, kOnALink * length_));
  const int omitted = choice % kOnALink / 4;
  int corner = site_of(place) + choice / kOnALink * line_stride_;
  for (const int side : {0, 1}) {
    const int axis = (omitted + 1 + side) % 3;
    const bool behind = (choice >> side & 1) != 0;
    if (behind) corner += (place[axis] == 0 ? displacements_.extents()[axis] - 1 : -1) * strides_[axis];
  }
  return 4 * std::int64_t{corner} + directions_across(plan_.along)[omitted];
}

std::vector<double> Worm::save() const {
  std::vector<double> state{been_far_ ? 1.0 : 0.0, static_cast<double>(closed_so_far_),
                            static_cast<double>(random_position_)};
  for (const Place& end : ends_) state.insert(state.end(), end.begin(), end.end());
  state.insert(state.end(), signed_steps_.begin(), signed_steps_.end());
  weights_.save(state);
  if (winds()) state.push_back(width_);
  return state;
}

void Worm::restore(std::span<const double> state) {
  if (state.size() != save().size()) throw std::runtime_error("the stored state of the worm has the wrong length");
  const auto next = [&] { return std::exchange(state, state.subspan(1)).front(); };
  been_far_ = next() != 0;
  closed_so_far_ = static_cast<std::int64_t>(next());
  random_position_ = static_cast<std::uint64_t>(next());
  for (Place& end : ends_) {
    for (int k = 0; k < 3; ++k) end[k] = std::clamp(static_cast<int>(next()), 0, displacements_.extents()[k] - 1);
  }
  std::ranges::generate(signed_steps_, next);
  weights_.restore(state);

  if (winds()) width_ = std::clamp(static_cast<int>(next()), -farthest(), farthest());
  orbit_ = winds() ? std::abs(width_) : orbit_of(ends_[0], ends_[1]);
  if (has_sources()) put_sources_on_the_foam();
}

void Worm::put_sources_on_the_foam() {
  for (const Place& end : ends_) {
    for (int t = 0; t < length_; ++t)
      foam_->spins.set_source(site_of(end) + t * line_stride_, colours_along(plan_.along));
  }
}

}  // namespace dualym::euclidean
