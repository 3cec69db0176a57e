#include "dualym/euclidean/samplers/summed/summed_sweep.hpp"

#include <algorithm>
#include <optional>

namespace dualym::euclidean {
namespace {

/// From this u on, which is that of Wilson beta = 1.84, the passes gain more than the control variates lose by them.
constexpr double kFlipsFrom = 0.405;
constexpr int kFlipPasses = 3;

}  // namespace

SummedSweep::SummedSweep(const SamplerSetup& setup, SummedFoam& foam, const PlaneRoles& planes)
    : foam_(&foam),
      key_(setup.key(kDualSummedKey)),
      instructions_(setup.workspace->instructions),
      planes_(planes),
      cubes_(setup.expansion(), foam),
      flips_(setup.expansion(), foam),
      flip_passes_(setup.expansion().a[1] / 2 > kFlipsFrom ? kFlipPasses : 0),
      homology_(setup.expansion(), foam),
      schedule_(setup.model.torus, setup.expansion()) {
  if (setup.id.ensemble != kVacuum && planes[kChargePlane]) schedule_.always_try(kChargePlane);
}

bool SummedSweep::advance(std::int64_t sweep, SweepControls* controls, MoveCounts& counts) {
  cubes_.choose(sweep);
  homology_.choose(sweep);
  SerialRandom random(*instructions_, key_.stream(sweep, 0));
  if (random_position_ == 0) {
    next_birth_ = cubes_.gap_to_next_birth(random);
  } else {
    random.seek(random_position_);
  }
  if (!sweep_cubes(random, controls, counts) || !sweep_planes(sweep, random, controls, counts)) {
    random_position_ = random.position();
    return false;
  }
  for (int pass = 0; pass < flip_passes_; ++pass) flips_.pass(random);
  counts.proposed[SummedMove::kCube] += foam_->classes.count();
  cursor_ = 0;
  random_position_ = 0;
  return true;
}

bool SummedSweep::sweep_cubes(SerialRandom& random, SweepControls* controls, MoveCounts& counts) {
  const CubeClasses& classes = foam_->classes;
  const std::int64_t count = classes.count();
  std::int64_t cursor = cursor_;  // copies, which can stay in registers
  std::int64_t birth = next_birth_;
  while (cursor < count && !foam_->pausing()) {
    const std::int64_t number = std::min(classes.next_occupied(cursor), birth);
    if (controls != nullptr) controls->visit(0, foam_->census.sign(), static_cast<double>(number - cursor));
    cursor = number;
    if (number == count) break;
    ++cursor;
    if (number == birth) birth = cursor + cubes_.gap_to_next_birth(random);
    cubes_.offer(number, random, controls, counts);
  }
  cursor_ = cursor;
  next_birth_ = birth;
  return !foam_->pausing();
}

bool SummedSweep::sweep_planes(std::int64_t sweep, SerialRandom& random, SweepControls* controls, MoveCounts& counts) {
  std::int64_t first = foam_->classes.count();
  for (int plane = 0; plane < 6; ++plane) {
    const std::optional<SummedMove::Kind> move = planes_[plane];
    if (!move) continue;
    const PlaneSchedule::Range range = schedule_.planes(plane, sweep);
    for (; cursor_ < first + range.count; ++cursor_) {
      if (foam_->pausing()) return false;
      const Box sites =
          schedule_.sites(plane, range.first + static_cast<int>(cursor_ - first), foam_->spins.torus().box());
      counts.add(*move, 1, homology_.attempt(plane, sites, random, controls, counts) ? 1 : 0);
    }
    first += range.count;
  }
  return true;
}

void SummedSweep::save(State& state) const {
  state["cursor"] = {static_cast<double>(cursor_)};
  state["next_birth"] = {static_cast<double>(next_birth_)};
  state["random_position"] = {static_cast<double>(random_position_)};
}

void SummedSweep::restore(const State& state) {
  cursor_ = static_cast<std::int64_t>(state.at("cursor").at(0));
  next_birth_ = static_cast<std::int64_t>(state.at("next_birth").at(0));
  random_position_ = static_cast<std::uint64_t>(state.at("random_position").at(0));
}

}  // namespace dualym::euclidean
