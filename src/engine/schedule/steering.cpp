#include "dualym/engine/schedule/steering.hpp"

#include <spdlog/fmt/fmt.h>

#include <cmath>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"

namespace dualym {

Steering::Steering(RunRecord& run, const Algorithm& algorithm, std::string file, Scheduler scheduler)
    : run_(&run), algorithm_(&algorithm), file_(std::move(file)), scheduler_(std::move(scheduler)) {}

void Steering::analyse() {
  for (const auto& [beta, ensembles] : ensembles_of(*run_)) {
    double seconds = 0;
    for (const auto& [name, chains] : ensembles) {
      for (const ChainRecord* chain : chains) seconds += chain->cpu_seconds;
    }
    if (points_.contains(beta) && std::abs(points_.at(beta).cpu_seconds - seconds) < 1e-7) continue;
    Point& point = points_[beta] = reduce_point(*run_, algorithm_, beta, ensembles);
    if (choose_discards(*run_, ensembles, point)) point = reduce_point(*run_, algorithm_, beta, ensembles);
  }
}

std::string Steering::entry_text(const Point& point, int entry) const {
  return format_target({run_->target.result, point.find(run_->target.result)->observable.labels(entry)});
}

void Steering::say_once(const std::string& key, double beta, const std::string& text) {
  if (said_.emplace(beta, key).second) news_.push_back(fmt::format("beta {}: {}", beta, text));
}

bool Steering::pursue(const Point& point, const Standing& standing, const Timing& timing) {
  // With no limit of the user's, a signal is not waited for beyond this.
  constexpr double kLongestWait = 3600;
  const Target& target = run_->target;
  if (!standing.signless.empty()) {
    say_once("sign", point.beta,
             fmt::format("giving up, as the sign of the ensemble {} is lost, and no run time can help; its warning "
                         "names a run that would work",
                         standing.signless));
    return false;
  }
  if (!standing.growths.empty() || !target.stops() || standing.met) return !standing.met;
  if (standing.faint < 0) {
    if (standing.worst < 0)
      say_once("undefined", point.beta,
               fmt::format("giving up, as {} has no error bar; the warnings say why", format_target(target)));
    if (standing.worst < 0) return false;
    const Estimate& worst = point.values(target.result)[standing.worst];
    if (worst.sigma > 1.001 * rounding_bound(rounding_of(run_->method, point.beta), worst.mean)) return true;
    say_once("rounding", point.beta,
             fmt::format("giving up, as the error of {} is at the bound of single precision; a new run with "
                         "--arithmetic double goes further",
                         entry_text(point, standing.worst)));
    return false;
  }
  const Estimate& value = point.values(target.result)[standing.faint];
  const std::string entry = entry_text(point, standing.faint);
  const std::string command = "'dualym run --output " + shell_word(file_);
  if (std::isnan(value.mean)) {
    const std::string other =
        standing.worst < 0 ? point.results.front().observable.name : entry_text(point, standing.excess.begin()->first);
    say_once("withheld", point.beta,
             fmt::format("{} rests on a value with no signal yet, and may never have one; to aim at what has, run {} "
                         "--target {} --target-error {}'",
                         entry, command, other, standing.worst < 0 ? "any" : format_target_error(target)));
  } else {
    say_once("zero", point.beta,
             fmt::format("{} = {:.2g} +- {:.2g} cannot be told from zero, so {} of it may never be reached; for an "
                         "absolute error, run {} --target-error {:.1g}'",
                         entry, value.mean, value.error(), format_target_error(target), command,
                         std::ranges::max(point.values(target.result), {}, [](const Estimate& one) {
                           return std::fmax(one.sigma, 0);
                         }).error()));
  }
  const double wait = standing.least_growth * point.cpu_seconds * timing.pace / scheduler_.teams();
  if (wait < kLongestWait || std::isfinite(timing.left) || run_->sweeps > 0) return true;
  say_once("faint", point.beta,
           fmt::format("giving up, as {} would take over an hour, and perhaps for ever; with a --time-limit the run "
                       "goes on regardless",
                       entry));
  return false;
}

Period Steering::look(const Timing& timing) {
  std::vector<const Point*> open;
  if (run_->target.steers()) analyse();
  const Target& target = run_->target;
  double furthest = 0;
  status_.clear();
  for (const auto& [beta, point] : points_) {
    const Standing standing(target, point);
    if (!pursue(point, standing, timing)) continue;
    open.push_back(&point);
    if (standing.worst < 0 || standing.excess.at(standing.worst) <= furthest) continue;
    furthest = standing.excess.at(standing.worst);
    const Estimate& value = point.values(target.result)[standing.worst];
    const bool relative = target.kind != Target::kAbsolute && value.error() < std::abs(value.mean);
    status_ = fmt::format("{} at beta {} has an error of {}", entry_text(point, standing.worst), beta,
                          relative ? fmt::format("{:.2g}%", 100 * value.error() / std::abs(value.mean))
                                   : fmt::format("{:.2g}", value.error()));
    if (target.stops() && furthest <= 1) status_ += ", but a warning of length";
  }
  return scheduler_.plan(*run_, open, timing);
}

}  // namespace dualym
