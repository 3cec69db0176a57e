#include "dualym/engine/schedule/simulation.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

/// Open MPI 5 allows a quarter of a second between SIGTERM and SIGKILL, and a signal may reach just one rank.
constexpr double kShortestRound = 0.1;
constexpr double kLongestRound = 3;
/// A round lasts this many steps if it can, since a team may wait for one at its end.
constexpr double kStepsInRound = 30;
/// A short period still has these, so that it ends soon after its goals are reached.
constexpr double kRoundsInPeriod = 8;
/// Once a team has no work left, a period lasts only this share of its length.
constexpr double kShortenedPeriod = 0.25;
/// Assumed until a checkpoint has been timed.
constexpr double kSlowDiskBytesPerSecond = 50e6;

/// What a job keeps back from its time limit, beyond what its own steps are known to take.
double safety_margin(double limit) {
  constexpr double kShare = 0.03;
  constexpr double kMost = 30;
  constexpr double kLeast = 0.2;
  return std::min(kShare * limit, kMost) + kLeast;
}

/// Checkpoints that are frequent, or early and quick, would only clutter the log.
bool is_worth_logging(double interval, double elapsed, double seconds) {
  constexpr double kMinute = 60;
  constexpr double kNoticeable = 0.2;
  return interval >= kMinute && (elapsed >= kMinute || seconds >= kNoticeable);
}

}  // namespace

std::string Stop::text() const {
  if (cause == kSignal) return fmt::format("on signal {} ({})", signal, strsignal(signal));
  if (cause == kTimeLimit) return "ahead of the time limit";
  return "as the chains of a rank have outgrown its memory, so it needs a larger --memory or more ranks";
}

Simulation::Simulation(World& world, const JobPlan& plan, RunFile* file, double deadline)
    : world_(&world),
      plan_(&plan),
      checkpoints_(world, plan, file),
      deadline_(deadline),
      team_(world.join_team(world.rank() / plan.layout.team_size)),
      workspace_(plan.instructions),
      turns_(*team_, plan.settings.chosen_algorithm(), plan.settings.sweep_ceiling()),
      progress_(world.root() ? plan.settings.progress : ProgressStyle::kNone),
      timing_{.save = plan.checkpoint_bytes / kSlowDiskBytesPerSecond},
      start_(wall_seconds()),
      last_save_(start_) {
  if (world.root()) steering_.emplace(file->run(), plan.settings.output, Scheduler(plan.layout, plan.most_chains));
}

std::optional<Stop> Simulation::run(bool fresh) {
  // A new file is written at once: that stores the seed, and finds a full disk before any work is spent. It has no
  // states yet, so it does not go through save(), which would take its time for that of a whole checkpoint.
  if (fresh) checkpoints_.save(placement_, chains_);
  std::optional<Stop> stop;
  while (!stop && look(seconds_before_stop())) {
    stop = place_chains() ? work_for_a_period() : interruption();
  }
  if (stop && stop->cause != Stop::kSignal) look(0);  // for its discards, for which a signal leaves no time
  save();
  progress_.clear();
  return stop;
}

bool Simulation::look(double seconds_left) {
  const double start = wall_seconds();
  checkpoints_.gather_records(placement_, chains_);
  std::array spent{turns_.totals().wall, turns_.totals().cpu};
  world_->sum(spent);
  const double wall_per_cpu = (spent[1] > 0 ? spent[0] / spent[1] : 1) / plan_->layout.team_size;
  world_->on_root([&] { plan_on_the_root(start, wall_per_cpu, seconds_left); });
  world_->broadcast(period_.assignments, period_.seconds);
  forget_restarted_chains();
  timing_.look = wall_seconds() - start;
  steering_seconds_ += timing_.look;
  return !period_.assignments.empty();
}

void Simulation::forget_restarted_chains() {
  world_->broadcast(period_.restarted);
  for (const ChainId& id : period_.restarted) {
    placement_.erase(id);
    chains_.erase(id);
  }
}

void Simulation::plan_on_the_root(double now, double wall_per_cpu, double seconds_left) {
  timing_.elapsed = now - start_;
  timing_.wall_per_cpu = wall_per_cpu;
  timing_.left = std::max(0.0, seconds_left);
  period_ = steering_->look(timing_);
  for (const auto& [news, is_bad] : steering_->take_news()) {
    progress_.clear();
    spdlog::log(is_bad ? spdlog::level::warn : spdlog::level::info, "{}", news);
  }
  progress_.foresee(period_.forecast, period_.seconds, steering_->status());
}

bool Simulation::place_chains() {
  const double start = wall_seconds();
  const bool is_first = placement_.empty();
  Placement wanted;
  for (const Assignment& assignment : period_.assignments) wanted[assignment.chain] = assignment.team;
  const auto stays = [&](const ChainId& id) {
    return placement_.contains(id) && wanted.contains(id) && wanted.at(id) == placement_.at(id);
  };

  if (!std::ranges::all_of(placement_, stays, &Placement::value_type::first)) save();
  std::erase_if(chains_, [&](const auto& entry) { return !stays(entry.first); });
  Placement arriving = wanted;
  std::erase_if(arriving, [&](const auto& entry) { return stays(entry.first); });
  std::erase_if(placement_,
                [&](const auto& entry) { return arriving.contains(entry.first) || !wanted.contains(entry.first); });

  const ChainSetup setup{.model = &plan_->settings.model,
                         .team = team_.get(),
                         .member = world_->rank() % plan_->layout.team_size,
                         .workspace = &workspace_};
  if (!arriving.empty() && !checkpoints_.load(arriving, setup, wall_seconds() + seconds_before_stop(), chains_))
    return false;
  placement_ = wanted;
  turns_.assign(period_.assignments, chains_, period_.seconds);
  if (!is_first) steering_seconds_ += wall_seconds() - start;
  return true;
}

Stop Simulation::interruption() const {
  std::array signal{static_cast<double>(stop_signal())};
  world_->max(signal);
  return {.cause = signal[0] > 0 ? Stop::kSignal : Stop::kTimeLimit, .signal = static_cast<int>(signal[0])};
}

std::optional<Stop> Simulation::work_for_a_period() {
  const double start = wall_seconds();
  for (bool worked = false;; worked = true) {
    Status status = agree_on_status(start);
    progress_.show(deadline_ - wall_seconds());
    if (status.signal > 0) return Stop{.cause = Stop::kSignal, .signal = static_cast<int>(status.signal)};
    if (status.past_stop >= 0) return Stop{.cause = Stop::kTimeLimit};
    if (status.outgrown > 0) return Stop{.cause = Stop::kMemory};
    if (worked && period_is_over(status)) return {};
    if (status.past_save >= 0) {
      save();
      status.past_save = -plan_->settings.checkpoint_every;
    }
    turns_.work_until(wall_seconds() + round_seconds(status));
  }
}

// The times are the root's alone, as the ranks' clocks need not agree.
Simulation::Status Simulation::agree_on_status(double period_start) {
  const auto on_root = [&](double seconds) { return world_->root() ? seconds : -kInfinity; };
  const double now = wall_seconds();
  const Status own{.busy = turns_.busy() ? 1.0 : 0.0,
                   .run_out = turns_.has_run_out() ? 1.0 : 0.0,
                   .signal = static_cast<double>(stop_signal()),
                   .outgrown = has_outgrown_memory() ? 1.0 : 0.0,
                   .step = turns_.longest_step(),
                   .clock = now,
                   .age = on_root(now - period_start),
                   .past_stop = on_root(-seconds_before_stop()),
                   .past_save = on_root(now - last_save_ - plan_->settings.checkpoint_every)};
  auto values = std::bit_cast<std::array<double, sizeof(Status) / sizeof(double)>>(own);
  world_->max(values);
  const auto status = std::bit_cast<Status>(values);
  catch_up_with(status.clock);
  slowest_step_ = std::max(slowest_step_, status.step);
  return status;
}

bool Simulation::period_is_over(const Status& status) const {
  return status.busy == 0 || status.age >= period_.seconds * (status.run_out > 0 ? kShortenedPeriod : 1);
}

double Simulation::round_seconds(const Status& status) const {
  const double shortest = std::min(kShortestRound, period_.seconds / kRoundsInPeriod);
  const double usual = std::clamp(kStepsInRound * status.step, shortest, kLongestRound);
  return std::min({usual, period_.seconds - status.age, -status.past_stop, -status.past_save});
}

double Simulation::seconds_before_stop() const {
  const double winding_up = timing_.save + timing_.look + slowest_step_;
  return deadline_ - wall_seconds() - safety_margin(deadline_ - start_) - 2 * winding_up;
}

// A checkpoint needs room for a copy of the largest.
bool Simulation::has_outgrown_memory() {
  double all = 0;
  double largest = 0;
  for (auto& [id, chain] : chains_) {
    const double bytes = chain.sampler().memory_bytes();
    all += bytes;
    largest = std::max(largest, bytes);
  }
  return all > 0 && all + largest > plan_->memory - plan_->fixed_bytes;
}

void Simulation::save() {
  const double start = wall_seconds();
  note_traffic();
  checkpoints_.note("steering_seconds", fmt::format("{:.3f}", steering_seconds_));
  checkpoints_.save(placement_, chains_);
  last_save_ = wall_seconds();
  timing_.save = last_save_ - start;
  if (world_->root() && is_worth_logging(plan_->settings.checkpoint_every, last_save_ - start_, timing_.save)) {
    progress_.clear();
    spdlog::info("saved a checkpoint in {:.2f} s", timing_.save);
  }
}

void Simulation::note_traffic() {
  const Traffic& traffic = world_->traffic();
  const std::int64_t sweeps = turns_.totals().sweeps;
  if (traffic.messages == 0 || sweeps == 0) return;
  const auto per_sweep = [&](std::int64_t count) {
    return fmt::format("{:.1f}", static_cast<double>(count) / static_cast<double>(sweeps));
  };
  checkpoints_.note("halo_messages_per_sweep", per_sweep(traffic.messages));
  checkpoints_.note("halo_bytes_per_sweep", per_sweep(traffic.bytes));
  checkpoints_.note("reductions_per_sweep", per_sweep(traffic.reductions));
}

}  // namespace dualym
