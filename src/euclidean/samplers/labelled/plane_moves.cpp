#include "dualym/euclidean/samplers/labelled/plane_moves.hpp"

#include <cmath>
#include <cstddef>

namespace dualym::euclidean {

namespace {

constexpr int kMostPlanes = 256 * 256;

/// The test of a word against a fixed_log(). If the word alone cannot settle it, `more` is drawn from.
bool passes(std::uint32_t word, std::int64_t log_chance, PlaceRandom more) {
  const double u = uniform(word);
  const std::int64_t margin = log_chance - fixed_log(u);
  if (word > 0 && std::abs(static_cast<double>(margin)) * u > 2) return margin > 0;
  return is_below(u, rounded_exp(static_cast<double>(log_chance) * 0x1p-32), more);
}

}  // namespace

// The power 0 makes the guess exact for a lone wrapped plane, whose weight is c^area.
PlaneMoves::PlaneMoves(const SamplerSetup& setup, LabelledState& state)
    : state_(&state),
      team_(setup.team),
      spaces_(&setup.workspace->shared<LabelledCaches>(setup.tuning).spaces),
      key_(setup.key(kDualKey)),
      faces_(setup.expansion(), 0),
      schedule_(setup.model.torus, setup.expansion()) {}

void PlaneMoves::sweep(std::int64_t sweep, MoveCounts& counts) {
  faces_.choose(sweep);
  for (int plane = 0; plane < 6; ++plane) {
    const PlaneSchedule::Range range = schedule_.planes(plane, sweep);
    if (range.count > 0) try_planes({plane, sweep}, range, counts);
  }
}

PlaceRandom PlaneMoves::random(const Attempt& attempt, int draw, const Coord& x) const {
  const Torus& torus = state_->foam.domain().torus();
  return {key_.stream(attempt.sweep, kFirstPurpose + attempt.plane * kDraws + draw), torus.number(torus.wrap(x))};
}

int PlaneMoves::new_spin(const Attempt& attempt, const Coord& lowest, int two_j) const {
  if (two_j == 0) return 1;
  PlaceRandom words = random(attempt, kFaceDraw, lowest);
  return faces_->step(two_j, words);
}

template <class LogRatio>
void PlaneMoves::filter(const Attempt& attempt, int stage, LogRatio log_ratio) {
  if (alive_.empty()) return;
  logs_.assign(alive_.size(), 0);
  for (std::size_t k = 0; k < alive_.size(); ++k) {
    schedule_.sites(attempt.plane, alive_[k], state_->foam.domain().owned()).for_each([&](const Coord& x) {
      logs_[k] += log_ratio(x);
    });
  }
  team_->sum(logs_);
  const Stream stream = key_.stream(attempt.sweep, kFirstPurpose + attempt.plane * kDraws + kTestDraw);
  std::size_t kept = 0;
  for (std::size_t k = 0; k < alive_.size(); ++k) {
    if (passes(philox(stream, alive_[k], 0)[stage], logs_[k],
               {stream, static_cast<std::uint32_t>(alive_[k] + (stage + 1) * kMostPlanes)})) {
      alive_[kept++] = alive_[k];
    }
  }
  alive_.resize(kept);
}

void PlaneMoves::try_planes(const Attempt& attempt, PlaneSchedule::Range range, MoveCounts& counts) {
  const LabelledFoam& foam = state_->foam;
  const Domain& domain = foam.domain();
  const auto spin_at = [&](const Coord& x) {
    return foam[domain.index(x)].vertex.spins.spin(forward_face(attempt.plane, x));
  };
  alive_.clear();
  for (int k = 0; k < range.count; ++k) alive_.push_back(range.first + k);

  filter(attempt, 0, [&](const Coord& x) {
    const int two_j = spin_at(x);
    return faces_->log_first(two_j, new_spin(attempt, x, two_j));
  });
  filter(attempt, 1, [&](const Coord& x) {
    Site trial = foam[domain.index(x)];
    return fixed_log(move_site(attempt, x, trial));
  });
  counts.proposed[kHomologyMove] += range.count;
  counts.accepted[kHomologyMove] += static_cast<std::int64_t>(alive_.size());
  if (alive_.empty()) return;

  for (const int number : alive_) {
    schedule_.sites(attempt.plane, number, domain.owned()).for_each([&](const Coord& x) {
      const int before = spin_at(x);
      Site trial = foam[domain.index(x)];
      move_site(attempt, x, trial);
      state_->commit(domain.index(x), trial);
      state_->census.change(before, spin_at(x));
      if (x[kPlanes[attempt.plane][0]] == 0 && x[kPlanes[attempt.plane][1]] == 0)
        ++state_->census.twists[attempt.plane];
    });
  }
  state_->halo.exchange();
}

double PlaneMoves::move_site(const Attempt& attempt, const Coord& x, Site& site) {
  const auto [mu, nu] = kPlanes[attempt.plane];
  const VertexSpins before = site.vertex.spins;
  VertexSpins& after = site.vertex.spins;
  for (int back = 0; back < 4; ++back) {
    const Coord lowest = shifted(shifted(x, mu, -(back & 1)), nu, -(back >> 1));
    const int face = forward_face(attempt.plane, lowest);
    after.set_spin(face, new_spin(attempt, lowest, before.spin(face)));
  }
  const int own_face = forward_face(attempt.plane, x);
  double factor = faces_->second(before.spin(own_face), after.spin(own_face));
  for (int k = 0; k < 4; ++k) {
    const int direction = k % 2 == 0 ? mu : nu;
    const Coord lower_end = shifted(x, direction, -(k / 2));
    const int colour = forward_colour(direction, lower_end[direction]);
    const IntertwinerSpaces::Space space = (*spaces_)(after, colour);
    if (space.dimension == 0) return 0;
    site.vertex.links[colour] = space.first;
    if (space.dimension > 1) {
      PlaceRandom words = random(attempt, kLinkDraw + k % 2, lower_end);
      site.vertex.links[colour] = nth_intertwiner(after.legs(colour), static_cast<int>(below(words, space.dimension)));
    }
    if (k < 2) factor *= static_cast<double>(space.dimension) / (*spaces_)(before, colour).dimension;
  }
  return factor * state_->evaluate(site);
}

}  // namespace dualym::euclidean
