#include "dualym/euclidean/samplers/ladder/rung.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <iterator>

#include "dualym/euclidean/samplers/ladder/step_ratio.hpp"
#include "dualym/euclidean/samplers/observables.hpp"

namespace dualym::euclidean {
namespace {

ControlVariates step_controls(int steps) {
  constexpr int kFitBlock = 1;  // a sweep's passes outlast a bump many times over
  return {FlipMove::kControls * steps, steps, kFitBlock};
}

}  // namespace

Family RungSampler::family() {
  Schema schema{step_observables()};
  schema.observables.insert(schema.observables.begin(), shared_observables({}).observables.front());

  return {.name = kFamily,
          .revision = 2,
          .schema = schema,
          .moves = summed_moves_up_to(SummedMove::kFlip),
          .state = {"sign", "cursor", "next_birth", "random_position", "passes", "sums", "noise", "estimator"},
          .site_bytes = SummedFoam::kSiteBytes};
}

RungSampler::RungSampler(const SamplerSetup& setup, const RungPlan& plan)
    : SummedSampler(setup),
      key_(setup.key(kDualSummedKey)),
      instructions_(setup.workspace->instructions),
      thermalization_(setup.thermalization),
      sheet_(plan.sheet),
      sweep_(setup, foam_, source_planes(plan.far == FarSheet::kSwapped)),
      cubes_(setup.expansion(), foam_),
      flips_(setup.expansion(), foam_),
      homology_(setup.expansion(), foam_),
      improved_(setup.method.improved),
      controls_(step_controls(static_cast<int>(plan.steps.size()))) {
  foam_.span(sheet_);
  std::vector<std::vector<Coord>> plaquettes;
  for (const SheetStep& step : plan.steps) {
    plaquettes.push_back(overlaps_.emplace_back(foam_.spins, sheet_, step).plaquettes());
  }

  sums_.resize(overlaps_.size() + 1);
  near_ = NearCubes(setup.model.torus, sheet_, plaquettes);

  // The far sheet and a wound string are entered through these planes alone, so once a sweep would be too seldom.
  const Box lattice = setup.model.torus.box();
  for (int x0 = 0; x0 < lattice.size[0] && sheet_ != Sheet{}; ++x0) {
    if (!sheet_.contains(setup.model.torus, x0, 0)) continue;
    if (plan.far == FarSheet::kSwapped) near_planes_.emplace_back(kChargePlane, lattice.layer(1, 0).layer(2, 0));
    for (const int mu : {1, 2}) {
      if (plan.winds[mu - 1]) near_planes_.emplace_back(3 + mu, lattice.layer(0, x0).layer(3 - mu, 0));
    }
  }
}

void RungSampler::try_near_plane(std::int64_t turn, SerialRandom& random, MoveCounts& counts) {
  const auto& [plane, sites] = near_planes_[below(random, near_planes_.size())];
  homology_.choose(turn);
  counts.add(source_planes(true)[plane].value_or(SummedMove::kSwap), 1,
             homology_.attempt(plane, sites, random, nullptr, counts) ? 1 : 0);
}

bool RungSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  foam_.start_clock();
  if (progress_.pass < 0) {
    if (!sweep_.advance(sweep, nullptr, counts)) return false;
    if (sweep < thermalization_) return true;  // the passes add nothing to the approach to equilibrium
    progress_ = {.pass = 0};
    std::ranges::fill(sums_, 0);
  }
  SerialRandom random(*instructions_, key_.stream(sweep, 1));
  random.seek(progress_.random_position);
  std::array<double, RungPlan::kMostSteps> shares{};
  for (bool changed = true; progress_.pass < near_.passes(); ++progress_.pass, changed = false) {
    const auto [flipped, moved] = near_.pass(progress_.pass);
    cubes_.choose(sweep + progress_.pass);
    if (!moved.empty() && !finish_pass(moved, random, counts)) {
      progress_.random_position = static_cast<std::int64_t>(random.position());
      return false;
    }
    if (!moved.empty() && !near_planes_.empty()) try_near_plane(sweep + progress_.pass, random, counts);
    const std::int64_t flips = flip(flipped, random, counts);
    // Where the sheet is swapped, foams pair off only in the class of the rung's own.
    const bool own_class = (foam_.census.twists[kChargePlane] % 2 != 0) == sheet_.contains(foam_.spins.torus(), 0, 0);
    const int sign = foam_.census.sign();
    for (std::size_t step = 0; step < overlaps_.size() && own_class; ++step) {
      if (changed || flips > 0 || !moved.empty()) shares[step] = overlaps_[step].share();
      sums_[step] += sign * shares[step];
    }
    sums_.back() += sign;
  }
  if (improved_) controls_.finish_sweep(sums_.back(), sums_);
  progress_ = {};
  return true;
}

// A bump on a step stays for as long as the cubes round it hold it there. Those flips cannot change which plaquettes of
// the steps lie flat, so choosing them by that keeps detailed balance.
std::int64_t RungSampler::flip(std::span<const std::int64_t> cubes, SerialRandom& random, MoveCounts& counts) {
  std::int64_t proposed = std::ssize(cubes);
  std::int64_t accepted = 0;
  for (std::size_t step = 0; step < overlaps_.size(); ++step) {
    proposed += std::ssize(near_.on_step(step));
    accepted += improved_ ? flips_.pass(near_.on_step(step), random, controls_, FlipMove::kControls * step)
                          : flips_.pass(near_.on_step(step), random);
  }
  accepted += flips_.pass(cubes, random);
  for (const auto& [site, face, flat, round] : near_.spots()) {
    if (foam_.spins.spins(site).spin(face) == flat) continue;
    proposed += std::ssize(round);
    accepted += flips_.pass(round, random);
  }
  counts.add(SummedMove::kFlip, proposed, accepted);
  return accepted;
}

bool RungSampler::finish_pass(std::span<const std::int64_t> cubes, SerialRandom& random, MoveCounts& counts) {
  const std::int64_t reach = std::ssize(cubes);
  std::int64_t cursor = progress_.cursor;
  if (cursor == 0) progress_.next_birth = cubes_.gap_to_next_birth(random);
  while (cursor < reach) {
    const std::int64_t cube = cubes[cursor];
    const bool marked = cursor++ == progress_.next_birth;
    if (marked) progress_.next_birth = cursor + cubes_.gap_to_next_birth(random);
    if (!marked && foam_.classes[cube] == 0) continue;
    cubes_.offer(cube, random, nullptr, counts);
    if (foam_.pausing()) {
      progress_.cursor = cursor;
      return false;
    }
  }
  progress_.cursor = 0;
  counts.proposed[SummedMove::kCube] += reach;
  return true;
}

void RungSampler::measure(Measurement& measurement) {
  measurement.sign = foam_.census.sign();
  measurement.values[kWatchedColumn] = foam_.census.mean_spin();
  measurement.corrections.assign(measurement.values.size(), 0);
  measure_steps(sums_, controls_.corrections(), near_.passes(), measurement.sign,
                std::span(measurement.values).subspan(1), std::span(measurement.corrections).subspan(1));
}

State RungSampler::save_state() const {
  State state{{"sums", sums_}};
  for (const std::int64_t value : std::bit_cast<std::array<std::int64_t, 4>>(progress_))
    state["passes"].push_back(static_cast<double>(value));
  foam_.save(state);
  sweep_.save(state);
  controls_.save(state);
  return state;
}

void RungSampler::restore(const State& state) {
  foam_.restore(state);
  sweep_.restore(state);
  controls_.restore(state);
  const auto passes = [&](std::size_t k) { return static_cast<std::int64_t>(state.at("passes").at(k)); };
  progress_ = {passes(0), passes(1), passes(2), passes(3)};
  sums_ = state.at("sums");
}

}  // namespace dualym::euclidean
