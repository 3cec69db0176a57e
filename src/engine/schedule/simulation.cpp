#include "dualym/engine/schedule/simulation.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "dualym/engine/schedule/stop.hpp"
#include "dualym/engine/support/clock.hpp"
#include "dualym/euclidean/files/saved_links.hpp"

namespace dualym {
namespace {

/// Open MPI 5 allows a quarter of a second between SIGTERM and SIGKILL, and a signal may reach just one rank.
constexpr double kShortestRound = 0.1;
constexpr double kLongestRound = 3;
/// A round lasts this many sweeps if it can, since a team may wait for one at its end.
constexpr double kStepsInRound = 30;
/// Assumed until a checkpoint has been timed.
constexpr double kSlowDiskBytesPerSecond = 50e6;

}  // namespace

Simulation::Simulation(World& world, const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
                       RunFile* file, std::optional<double> deadline)
    : world_(&world),
      settings_(&settings),
      plan_(&plan),
      checkpoints_(world, settings, plan.layout, file),
      deadline_(deadline),

      domain_(settings.model.torus, plan.layout.grid, world.rank() % plan.layout.team_size()),
      team_(world.join_team(world.rank() / plan.layout.team_size(), domain_)),
      workspace_(&instructions, plan.tuning),
      turns_(*team_, settings.all_sweeps(),
             [this](Chain& chain) {
               save_links_if_due(*settings_, static_cast<std::uint32_t>(start_crc_[0]), domain_, *team_, chain);
             }),
      progress_(world.root() ? settings.progress : ProgressStyle::kNone),
      timing_{.save = plan.checkpoint_bytes / kSlowDiskBytesPerSecond},
      start_(wall_seconds()),
      last_save_(start_) {
  if (world.root()) start_crc_[0] = file->run().configurations.start_crc;
  world.broadcast(start_crc_);
  if (world.root())
    steering_.emplace(file->run(), settings.algorithm(), settings.output, Scheduler(plan.layout, plan.most_chains));
}

std::optional<std::string> Simulation::run(bool fresh) {
  // A new file is written at once: that stores the seed, and finds a full disk before any work is spent. It has no
  // sites yet, so it does not go through save(), which would take its time for that of a whole checkpoint.
  if (fresh) checkpoints_.save(placement_, chains_);
  std::optional<std::string> stop;
  const auto on_a_signal = [&] { return stop && stop->starts_with("on signal"); };  // which leaves no time for a look
  while (!on_a_signal() && look() && !stop) {
    place_chains();
    stop = work_for_a_period();
  }
  save();
  progress_.clear();
  return stop;
}

bool Simulation::look() {
  const double start = wall_seconds();
  checkpoints_.gather_records(placement_, chains_);
  std::array<double, 2> spent{turns_.wall, turns_.cpu};
  world_->sum(spent);
  world_->on_root([&] {
    timing_.elapsed = start - start_;
    timing_.pace = (spent[1] > 0 ? spent[0] / spent[1] : 1) / plan_->layout.team_size();
    if (deadline_) timing_.left = std::max(0.0, seconds_before_stop());
    period_ = steering_->look(timing_);
    for (const std::string& news : steering_->take_news()) {
      progress_.clear();
      spdlog::warn("{}", news);
    }
    progress_.foresee(period_.done, period_.end, period_.seconds, steering_->status());
  });
  world_->broadcast(period_.assignments, period_.seconds);
  timing_.look = wall_seconds() - start;
  steering_seconds_ += timing_.look;
  return !period_.assignments.empty();
}

void Simulation::place_chains() {
  const double start = wall_seconds();
  const bool first = placement_.empty();
  Placement wanted;
  for (const Assignment& assignment : period_.assignments) wanted[assignment.chain] = assignment.team;
  const auto leaves = [&](const auto& entry) {
    return !wanted.contains(entry.first) || wanted.at(entry.first) != placement_.at(entry.first);
  };
  if (std::ranges::any_of(placement_, leaves)) save();
  std::erase_if(chains_, leaves);
  Placement arriving = wanted;
  std::erase_if(arriving, [&](const auto& entry) { return placement_.contains(entry.first) && !leaves(entry); });
  placement_ = wanted;
  if (!arriving.empty())
    checkpoints_.load(arriving, {settings_->model, settings_->method, {}, domain_, team_.get(), &workspace_}, chains_);
  turns_.assign(period_.assignments, chains_, period_.seconds);
  if (!first) steering_seconds_ += wall_seconds() - start;
}

double Simulation::seconds_before_stop() const {
  if (!deadline_) return std::numeric_limits<double>::infinity();
  const double reserve = std::min(0.03 * (*deadline_ - start_), 30.0) + 0.2;
  return *deadline_ - wall_seconds() - reserve - 2 * (timing_.save + timing_.look + slowest_step_);
}

std::optional<std::string> Simulation::work_for_a_period() {
  const double start = wall_seconds();
  turns_.longest_step = 0;
  for (bool worked = false;; worked = true) {
    enum { kBusy, kDry, kSignal, kStep, kAge, kOverdue, kSaveOverdue, kEntries };
    std::array<double, kEntries> most{turns_.busy() ? 1.0 : 0.0,
                                      turns_.run_dry() ? 1.0 : 0.0,
                                      static_cast<double>(stop_signal()),
                                      turns_.longest_step,
                                      0,
                                      -1e9,
                                      -1e9};
    if (world_->root()) {
      most[kAge] = wall_seconds() - start;
      most[kOverdue] = std::max(-1e9, -seconds_before_stop());
      most[kSaveOverdue] = wall_seconds() - last_save_ - settings_->checkpoint_every;
    }
    world_->max(most);
    slowest_step_ = std::max(slowest_step_, most[kStep]);
    progress_.show(deadline_ ? *deadline_ - wall_seconds() : std::numeric_limits<double>::infinity());
    if (most[kSignal] > 0)
      return fmt::format("on signal {} ({})", most[kSignal], strsignal(static_cast<int>(most[kSignal])));
    if (most[kOverdue] >= 0) return "ahead of the time limit";
    if (worked && (most[kBusy] == 0 || most[kAge] >= period_.seconds / (most[kDry] > 0 ? 4 : 1))) return {};
    const bool save_due = most[kSaveOverdue] >= 0;
    if (save_due) save();
    // A short period still has several rounds, so that it ends soon after its goals are reached.
    const double round =
        std::clamp(kStepsInRound * most[kStep], std::min(kShortestRound, period_.seconds / 8), kLongestRound);
    turns_.work_until(wall_seconds() + std::min({round, period_.seconds - most[kAge], -most[kOverdue],
                                                 save_due ? settings_->checkpoint_every : -most[kSaveOverdue]}));
  }
}

void Simulation::save() {
  const double start = wall_seconds();
  if (const Traffic& traffic = world_->traffic(); traffic.messages > 0 && turns_.sweeps > 0) {
    const auto per_sweep = [&](std::int64_t count) {
      return fmt::format("{:.1f}", static_cast<double>(count) / static_cast<double>(turns_.sweeps));
    };
    checkpoints_.note("halo_messages_per_sweep", per_sweep(traffic.messages));
    checkpoints_.note("halo_bytes_per_sweep", per_sweep(traffic.bytes));
    checkpoints_.note("reductions_per_sweep", per_sweep(traffic.reductions));
  }
  checkpoints_.note("steering_seconds", fmt::format("{:.3f}", steering_seconds_));
  checkpoints_.save(placement_, chains_);
  last_save_ = wall_seconds();
  timing_.save = last_save_ - start;
  if (world_->root() && settings_->checkpoint_every >= 60 && (last_save_ - start_ >= 60 || timing_.save >= 0.2)) {
    progress_.clear();
    spdlog::info("saved a checkpoint in {:.2f} s", timing_.save);
  }
}

}  // namespace dualym
