#include "dualym/euclidean/samplers/worm/worm.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {
namespace {

/// Of the time. The vacuum is every result's denominator, and the twist is measured there.
constexpr double kClosedShare = 0.15;

WormWeights flat_weights(const Displacements& displacements, const WormPlan& plan) {
  std::vector<double> shares(displacements.count(), 1.0 / (displacements.count() - 1));
  for (int r = 1; r <= plan.axis_reach; ++r) shares[displacements.orbit({r, 0, 0})] += 1.0 / plan.axis_reach;
  shares[0] = (plan.axis_reach > 0 ? 2 : 1) * kClosedShare / (1 - kClosedShare);
  std::vector<double> sizes(shares.size());
  for (int orbit = 0; orbit < displacements.count(); ++orbit) sizes[orbit] = displacements.size(orbit);
  return {shares, sizes};
}

}  // namespace

Worm::Worm(const SamplerSetup& setup, SummedFoam& foam, const WormPlan& plan)
    : foam_(&foam),
      key_(setup.model, kDualSummedKey, setup.id),
      instructions_(setup.workspace->instructions),
      along_(plan.along),
      length_(setup.model.torus.extents[along_]),
      time_stride_(static_cast<int>(setup.model.torus.number(shifted({}, along_)))),
      stirs_(plan.stirs),
      u_(std::max(setup.expansion().a[1] / 2, 1e-300)),
      learning_sweep_(setup.method.thermalization / 2),
      displacements_(setup.model.torus, along_),
      weights_(flat_weights(displacements_, plan)),
      closed_steps_(std::max<std::int64_t>(
          4, std::llround(kClosedShare * plan.effort * static_cast<double>(setup.model.torus.sites()) / 4))),
      ribbon_(setup.model.torus, along_),
      faces_(setup.expansion(), 0),
      cubes_(setup.expansion(), foam),
      signed_steps_(displacements_.count()) {
  for (int k = 0; k < 3; ++k)
    strides_[k] = static_cast<int>(setup.model.torus.number(shifted({}, directions_across(along_)[k])));
}

// The worm starts half way through the thermalization, and that sweep lasts until it has learnt its weights.
bool Worm::advance(std::int64_t sweep, MoveCounts& counts) {
  constexpr int kFirstPurpose = 2;
  constexpr int kStepsBetweenClocks = 1024;
  if (sweep < learning_sweep_) return true;
  SerialRandom random(*instructions_, key_.stream(sweep, kFirstPurpose + along_));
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
    step(random, counts);
    if (!weights_.learnt()) {
      weights_.learn(orbit_);
    } else if (orbit_ == 0 && closed_so_far_ == 0 && sweep == learning_sweep_) {
      std::ranges::fill(signed_steps_, 0);  // a turn starts closed
      closed_so_far_ = 1;
    } else {
      signed_steps_[orbit_] += foam_->census.sign();
      closed_so_far_ += orbit_ == 0 ? 1 : 0;
    }
  }
  closed_so_far_ = 0;
  random_position_ = 0;
  return true;
}

double Worm::visits(int orbit) const {
  return signed_steps_[orbit] / static_cast<double>(closed_steps_) * (weights_[0] / weights_[orbit]) /
         displacements_.size(orbit);
}

// A closed worm has the same weight at every place, and the two ends are alike.
void Worm::step(SerialRandom& random, MoveCounts& counts) {
  if (orbit_ == 0) {
    for (int k = 0; k < 3; ++k)
      ends_[0][k] = ends_[1][k] = static_cast<int>(below(random, displacements_.extents()[k]));
  }
  const auto choice = static_cast<int>(below(random, 12));
  const bool open = orbit_ != 0;
  counts.add(kStep, 1, move_end(choice % 2, choice / 4, choice / 2 % 2 == 0, random, counts) ? 1 : 0);
  been_far_ = been_far_ || orbit_ == displacements_.count() - 1;
  if (open && orbit_ == 0) counts.add(kRoundTrip, 1, std::exchange(been_far_, false) ? 1 : 0);
  stir(ends_[choice % 2], random, counts);
}

// The opposite step is proposed as often, so the Hastings factor is that of the faces alone. The first stage has it,
// with the guessed weights and the worm's own. Those are relative to u^-(L d), which is nearly 1 / G at strong
// coupling.
bool Worm::move_end(int end, int axis, bool forward, SerialRandom& random, MoveCounts& counts) {
  Place next = ends_[end];
  const int extent = displacements_.extents()[axis];
  next[axis] = forward ? (next[axis] + 1 == extent ? 0 : next[axis] + 1) : (next[axis] == 0 ? extent : next[axis]) - 1;
  const int orbit = orbit_of(next, ends_[1 - end]);
  const Place& lower = forward ? ends_[end] : next;
  const bool here = orbit_ != 0;
  const bool there = orbit == 0;
  ribbon_.lay(foam_->spins, site_of(lower), directions_across(along_)[axis],
              {forward ? here : there, forward ? there : here});

  const double tilt = displacements_.distance(orbit) > displacements_.distance(orbit_) ? 1 / u_ : u_;
  double first = weights_[orbit] / weights_[orbit_];
  double second = 1;
  for (NewPlaquettes::Step& face : ribbon_.steps()) {
    face.after = faces_->step(face.before, random);
    first *= tilt * faces_->first(face.before, face.after);
    second *= faces_->second(face.before, face.after);
  }
  if (!happens(first, random)) return false;
  const std::optional<double> known = ribbon_.shortcut(foam_->spins);
  if (known == 0 ||
      !foam_->attempt(ribbon_, known, counts, [&](double ratio) { return happens(std::abs(ratio) * second, random); }))
    return false;
  if (lower[axis] == 0) ++foam_->census.twists[ribbon_.plane()];
  ends_[end] = next;
  orbit_ = orbit;
  return true;
}

// Cube moves leave the ends where they are, so choosing cubes by an end's place keeps detailed balance.
void Worm::stir(const Place& place, SerialRandom& random, MoveCounts& counts) {
  if (stirs_ == 0) return;
  const Place& extents = displacements_.extents();
  const int site = site_of(place);
  for (int move = 0; move < stirs_; ++move) {
    const auto choice = static_cast<int>(below(random, 12 * length_));
    const int omitted = choice % 12 / 4;
    int corner = site + choice / 12 * time_stride_;
    for (const int side : {0, 1}) {
      const int k = (omitted + 1 + side) % 3;
      if ((choice >> side & 1) != 0) corner += (place[k] == 0 ? extents[k] - 1 : -1) * strides_[k];
    }
    cubes_.offer_any(4 * std::int64_t{corner} + directions_across(along_)[omitted], random, counts);
  }
  const std::int64_t anywhere = below(random, static_cast<std::uint32_t>(foam_->spins.torus().sites()));
  cubes_.offer_any(4 * anywhere + below(random, 4), random, counts);
  counts.proposed[SummedMove::kCube] += stirs_ + 1;
}

std::vector<double> Worm::save() const {
  std::vector<double> state{been_far_ ? 1.0 : 0.0, static_cast<double>(closed_so_far_),
                            static_cast<double>(random_position_)};
  for (const Place& end : ends_) state.insert(state.end(), end.begin(), end.end());
  state.insert(state.end(), signed_steps_.begin(), signed_steps_.end());
  weights_.save(state);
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
  orbit_ = orbit_of(ends_[0], ends_[1]);
  for (int t = 0; t < length_ && orbit_ != 0; ++t) {
    for (const Place& end : ends_) foam_->spins.set_source(site_of(end) + t * time_stride_, colours_along(along_));
  }
}

}  // namespace dualym
