#include "dualym/engine/schedule/steering/steering.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <optional>

#include "dualym/engine/chain/recipes.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/schedule/steering/giving_up.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

bool has_run_since(const Point& analysed, const Ensembles& ensembles) {
  constexpr double kRounding = 1e-7;
  double seconds = 0;
  for (const auto& [name, chains] : ensembles) {
    for (const ChainRecord* chain : chains) seconds += chain->cpu_seconds;
  }
  return std::abs(analysed.cpu_seconds - seconds) >= kRounding;
}

std::optional<std::int64_t> discard_for(const RunRecord& run, const Ensembles& one, const EnsembleSummary& summary) {
  const std::optional<std::int64_t> discard = discard_that_cures(run, one, summary.discard, true);
  if (!discard || !has_code(summary.findings, rules::DRIFT)) return discard;
  // What is left of a drift may be just too small to see, so it takes the next one too.
  return discard_that_cures(run, one, *discard, true).value_or(*discard);
}

/// Leaves out the start of each ensemble that has a warning of it, if that cures it. True if it changed any.
bool choose_discards(RunRecord& run, const Ensembles& ensembles, const Point& point) {
  bool changed = false;
  for (const auto& [name, summary] : point.ensembles) {
    if (!summary.starts_badly()) continue;
    const std::optional<std::int64_t> discard = discard_for(run, {{name, ensembles.at(name)}}, summary);
    if (!discard) continue;
    for (const ChainRecord* chain : ensembles.at(name)) run.chains[run.number_of(chain)].discard = *discard;
    changed = true;
  }
  return changed;
}

/// The factor by which a point's errors will still fall, if the job has this multiple of its time so far left.
double shrinking_to_come(const Target& target, const Point& point, double time_left) {
  constexpr double kMostForeseen = 30;
  const double to_the_target = target.kind == Target::kAny ? 1 : TargetStatus(target, point).worst_excess();
  const double in_time = std::fmin(kMostForeseen, std::sqrt(1 + time_left));
  return std::max(1.0, target.stops() ? std::min(to_the_target, in_time) : in_time);
}

std::string error_in_words(const Target& target, const Estimate& value) {
  const bool relative = target.kind != Target::kAbsolute && value.error() < std::abs(value.mean);
  return relative ? fmt::format("{:.2g}%", 100 * value.error() / std::abs(value.mean))
                  : fmt::format("{:.2g}", value.error());
}

std::string status_of_the_furthest(const RunRecord& run, const std::vector<const Point*>& open) {
  const Target& target = run.target;
  std::string text;
  double furthest = 0;
  for (const Point* point : open) {
    const TargetStatus status(target, *point);
    if (!status.worst || status.worst_excess() <= furthest) continue;
    furthest = status.worst_excess();
    text = fmt::format("{} at {} has an error of {}", target_entry_name(target, *point, *status.worst),
                       point_name(run.theory->couplings, point->couplings),
                       error_in_words(target, point->values(target.result)[*status.worst]));
    if (target.stops() && furthest <= 1) text += ", but a warning of length";
  }
  return text;
}

}  // namespace

Steering::Steering(RunRecord& run, std::string file, Scheduler scheduler)
    : run_(&run), file_(std::move(file)), scheduler_(std::move(scheduler)) {}

Period Steering::look(const Timing& timing) {
  if (run_->target.steers()) analyse();
  std::vector<ChainId> restarted = improve_recipes(timing);
  std::vector<const Point*> open;
  for (const auto& [couplings, point] : points_) {
    if (pursue(point, timing)) open.push_back(&point);
  }
  status_ = status_of_the_furthest(*run_, open);
  Period period = scheduler_.plan(*run_, open, timing);
  period.restarted = std::move(restarted);
  return period;
}

// Starting again with little time left would leave larger errors than the bias that it removes.
std::vector<ChainId> Steering::improve_recipes(const Timing& timing) {
  const Algorithm* algorithm = algorithm_of(*run_);
  const double wall_per_cpu = timing.wall_per_cpu / scheduler_.teams();
  std::vector<ChainId> restarted;
  for (auto& [couplings, point] : points_) {
    const double seconds_so_far = point.cpu_seconds * wall_per_cpu;
    if (!(timing.left > std::max(timing.elapsed, run_->target.stops() ? 0 : seconds_so_far) / 2)) continue;
    const double shrinking =
        shrinking_to_come(run_->target, point, timing.left / std::max(timing.elapsed, seconds_so_far));
    const std::optional<BetterRecipe> better = algorithm->better_recipe(run_->model, point, shrinking);
    if (!better || seconds_to_restart(*run_, couplings, *better) * wall_per_cpu > timing.left) continue;
    std::ranges::copy(restart_with(*run_, couplings, better->recipe), std::back_inserter(restarted));
    point = reduce_point(*run_, algorithm, ensembles_of(*run_).at(couplings));
    news_.push_back({point_name(run_->theory->couplings, couplings) + ": " + better->reason, false});
  }
  return restarted;
}

void Steering::analyse() {
  const Algorithm* algorithm = algorithm_of(*run_);
  for (const auto& [couplings, ensembles] : ensembles_of(*run_)) {
    if (points_.contains(couplings) && !has_run_since(points_.at(couplings), ensembles)) continue;
    Point& point = points_[couplings] = reduce_point(*run_, algorithm, ensembles);
    if (choose_discards(*run_, ensembles, point)) point = reduce_point(*run_, algorithm, ensembles);
  }
}

bool Steering::pursue(const Point& point, const Timing& timing) {
  const TargetStatus status(run_->target, point);
  const std::vector<Obstacle> obstacles =
      find_obstacles({.run = *run_,
                      .point = point,
                      .status = status,
                      .file = file_,
                      .seconds_so_far = point.cpu_seconds * timing.wall_per_cpu / scheduler_.teams(),
                      .has_a_limit = std::isfinite(timing.left) || run_->sweeps > 0});
  for (const Obstacle& obstacle : obstacles) {
    if (obstacles_said_.emplace(point.couplings, obstacle.kind).second)
      news_.push_back({point_name(run_->theory->couplings, point.couplings) + ": " + obstacle.text});
  }
  return !status.met && std::ranges::none_of(obstacles, &Obstacle::gives_up);
}

}  // namespace dualym
