#include "dualym/schedule/simulation.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <utility>

#include "dualym/schedule/stop.hpp"
#include "dualym/support/clock.hpp"

namespace dualym {
namespace {

constexpr double kTurnSeconds = 0.03;
/// mpirun allows a second between SIGTERM and SIGKILL, and a signal may reach just one rank.
constexpr double kShortestRound = 0.25;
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
      target_(settings.all_sweeps()),
      domain_(settings.model.torus, plan.layout.grid, world.rank() % plan.layout.team_size()),
      team_(world.join_team(world.rank() / plan.layout.team_size(), domain_)),
      workspace_(&instructions, plan.tuning),
      progress_(world.root() ? settings.progress : ProgressStyle::kNone),
      start_(wall_seconds()),
      last_save_(start_),
      save_seconds_(plan.checkpoint_bytes / kSlowDiskBytesPerSecond) {}

std::vector<std::size_t> Simulation::waiting_order(const std::vector<std::int64_t>& sweeps_done) const {
  const std::size_t replicas = settings_->replicas;
  const std::size_t points = sweeps_done.size() / replicas;  // the replicas of an ensemble stand together
  const std::size_t teams = plan_->layout.teams;
  // Dealt out in plain order, a team would meet only every gcd-th one. So the order shifts each time it would repeat.
  const std::size_t period = teams / std::gcd(points, teams);
  std::vector<std::size_t> order;
  for (std::size_t replica = 0; replica < replicas; ++replica) {
    for (std::size_t k = 0; k < points; ++k) {
      const std::size_t number = (k + replica / period) % points * replicas + replica;
      if (sweeps_done[number] < target_) order.push_back(number);
    }
  }
  return order;
}

std::optional<std::string> Simulation::run(const std::vector<std::int64_t>& sweeps_done) {
  const Layout& layout = plan_->layout;
  const std::vector<std::size_t> order = waiting_order(sweeps_done);
  for (const std::int64_t sweeps : sweeps_done)
    sweeps_waiting_ += static_cast<double>(std::max<std::int64_t>(0, target_ - sweeps));
  sweeps_in_all_ = static_cast<double>(target_) * static_cast<double>(sweeps_done.size());
  // A new file is written at once: that stores the seed, and finds a full disk before any work is spent. It has no
  // sites yet, so it does not go through save(), which would take its time for that of a whole checkpoint.
  if (std::ranges::max(sweeps_done) == 0) checkpoints_.save(placement_, chains_);
  for (std::size_t next = 0; next < order.size();) {
    chains_.clear();
    placement_.clear();
    for (std::size_t slot = 0; slot < layout.resident * layout.teams && next < order.size(); ++slot, ++next) {
      placement_[order[next]] = static_cast<int>(slot % layout.teams);
      sweeps_waiting_ -= static_cast<double>(target_ - sweeps_done[order[next]]);
    }
    checkpoints_.load(placement_, {settings_->model, settings_->method, {}, domain_, team_.get(), &workspace_},
                      chains_);
    if (auto stop = run_placed()) return stop;
  }
  return {};
}

std::optional<std::string> Simulation::run_placed() {
  for (;;) {
    const Verdict verdict = confer();
    const bool over = !verdict.working || verdict.stop;
    if (over || verdict.save) save();
    if (over) {
      progress_.clear();
      return verdict.stop;
    }
    work_for_a_round();
  }
}

void Simulation::work_for_a_round() {
  const double round_end = wall_seconds() + round_seconds_;
  longest_step_ = 0;
  for (std::size_t finished = 0; finished < chains_.size();) {
    auto next = chains_.upper_bound(last_turn_);
    if (next == chains_.end()) next = chains_.begin();
    last_turn_ = next->first;
    if (next->second.record().sweeps_done >= target_) {
      ++finished;
    } else if (take_turn(next->second, round_end)) {
      finished = 0;
    } else {
      return;
    }
  }
}

bool Simulation::take_turn(Chain& chain, double round_end) {
  const double cpu_start = cpu_seconds();
  double now = wall_seconds();
  const double turn_end = now + kTurnSeconds;
  sweeps_here_ -= chain.record().sweeps_done;
  std::array<std::int64_t, 2> over{};  // the turn, and the round
  while (over[0] == 0 && over[1] == 0 && chain.record().sweeps_done < target_) {
    chain.advance();
    const double before = std::exchange(now, wall_seconds());
    longest_step_ = std::max(longest_step_, now - before);
    over = team_->summed(
        std::array<std::int64_t, 2>{now >= turn_end ? 1 : 0, now >= round_end || stop_signal() != 0 ? 1 : 0});
  }
  sweeps_here_ += chain.record().sweeps_done;
  chain.record().cpu_seconds +=
      1e-6 * static_cast<double>(team_->summed(std::int64_t{std::llround(1e6 * (cpu_seconds() - cpu_start))}));
  return over[1] == 0;
}

double Simulation::seconds_before_stop() const {
  if (!deadline_) return kLongestRound;
  const double reserve = std::min(0.03 * (*deadline_ - start_), 30.0) + 0.2;
  return *deadline_ - wall_seconds() - reserve - 2 * save_seconds_ - 2 * slowest_step_;
}

Simulation::Verdict Simulation::confer() {
  double sweeps_left = 0;
  double seconds_left = 0;
  bool unknown = false;
  for (auto& [number, chain] : chains_) {
    const ChainRecord& record = chain.record();
    const auto left = static_cast<double>(target_ - record.sweeps_done);
    sweeps_left += left / plan_->layout.team_size();
    unknown = unknown || record.sweeps_done == 0;
    if (record.sweeps_done > 0)
      seconds_left += left * record.cpu_seconds / plan_->layout.team_size() / static_cast<double>(record.sweeps_done);
  }
  enum { kLeft, kSignal, kStep, kSeconds, kUnknown, kOverdue, kSaveOverdue, kEntries };
  std::array<double, kEntries> most{
      sweeps_left, static_cast<double>(stop_signal()), longest_step_, seconds_left, unknown ? 1.0 : 0.0, -1e9, -1e9};
  if (world_->root()) {
    most[kOverdue] = -seconds_before_stop();
    most[kSaveOverdue] = wall_seconds() - last_save_ - settings_->checkpoint_every;
  }
  world_->max(most);
  world_->sum({&sweeps_left, 1});

  slowest_step_ = std::max(slowest_step_, most[kStep]);
  const bool save_due = most[kSaveOverdue] >= 0;
  round_seconds_ = std::min({std::clamp(kStepsInRound * most[kStep], kShortestRound, kLongestRound), -most[kOverdue],
                             save_due ? settings_->checkpoint_every : -most[kSaveOverdue]});
  progress_.show(1 - (sweeps_left + sweeps_waiting_) / sweeps_in_all_,
                 most[kUnknown] > 0 ? -1 : most[kSeconds] * (1 + sweeps_waiting_ / std::max(sweeps_left, 1.0)));

  Verdict verdict{most[kLeft] > 0, save_due, {}};
  if (most[kOverdue] >= 0) verdict.stop = "ahead of the time limit";
  if (most[kSignal] > 0)
    verdict.stop = fmt::format("on signal {} ({})", most[kSignal], strsignal(static_cast<int>(most[kSignal])));
  return verdict;
}

void Simulation::save() {
  const double start = wall_seconds();
  if (const Traffic& traffic = world_->traffic(); traffic.messages > 0 && sweeps_here_ > 0) {
    const auto per_sweep = [&](std::int64_t count) {
      return fmt::format("{:.1f}", static_cast<double>(count) / static_cast<double>(sweeps_here_));
    };
    checkpoints_.note("halo_messages_per_sweep", per_sweep(traffic.messages));
    checkpoints_.note("halo_bytes_per_sweep", per_sweep(traffic.bytes));
    checkpoints_.note("reductions_per_sweep", per_sweep(traffic.reductions));
  }
  checkpoints_.save(placement_, chains_);
  last_save_ = wall_seconds();
  save_seconds_ = last_save_ - start;
  if (world_->root() && settings_->checkpoint_every >= 60 && (last_save_ - start_ >= 60 || save_seconds_ >= 0.2)) {
    progress_.clear();
    spdlog::info("saved a checkpoint in {:.2f} s", save_seconds_);
  }
}

}  // namespace dualym
