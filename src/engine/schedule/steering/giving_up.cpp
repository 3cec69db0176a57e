#include "dualym/engine/schedule/steering/giving_up.hpp"

#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <optional>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"

namespace dualym {
namespace {

/// With no limit of the user's, a signal is not waited for beyond this many seconds.
constexpr double kLongestWait = 3600;

std::string entry_of(const Prospects& at, int entry) { return target_entry_name(at.run.target, at.point, entry); }

const Estimate& value_of(const Prospects& at, int entry) { return at.point.values(at.run.target.result)[entry]; }

Obstacle giving_up(const char* kind, const std::string& reason) {
  return {.kind = kind, .text = "giving up, as " + reason, .gives_up = true};
}

Obstacle lost_sign(const std::string& ensemble) {
  return giving_up("sign", fmt::format("the sign of the ensemble {} is lost, and no run time can help; its warning "
                                       "names a run that would work",
                                       ensemble));
}

std::optional<Obstacle> rounding_limit(const Prospects& at, int entry) {
  const Estimate& value = value_of(at, entry);
  const Rounding rounding = algorithm_of(at.run)->rounding(at.run.model, at.point.couplings);
  if (value.sigma > 1.001 * rounding_bound(rounding.relative, value.mean)) return {};
  return giving_up("rounding", fmt::format("the error of {} is at the bound of {}; {}", entry_of(at, entry),
                                           rounding.cause, rounding.remedy));
}

Obstacle withheld_entry(const Prospects& at, int entry) {
  const bool has_others = at.status.worst.has_value();
  const std::string other =
      has_others ? entry_of(at, at.status.excess.begin()->first) : at.point.first_result().observable.name;
  return {.kind = "withheld",
          .text = fmt::format("{} rests on a value with no signal yet, and may never have one; to aim at what has, run "
                              "'dualym run --output {} --target {} --target-error {}'",
                              entry_of(at, entry), shell_word(at.file), other,
                              has_others ? format_target_error(at.run.target) : "any")};
}

Obstacle entry_near_zero(const Prospects& at, int entry) {
  double largest_error = 0;
  for (const Estimate& one : at.point.values(at.run.target.result))
    largest_error = std::fmax(largest_error, one.error());
  const Estimate& value = value_of(at, entry);
  return {.kind = "zero",
          .text = fmt::format("{} = {:.2g} +- {:.2g} cannot be told from zero, so {} of it may never be reached; for "
                              "an absolute error, run 'dualym run --output {} --target-error {:.1g}'",
                              entry_of(at, entry), value.mean, value.error(), format_target_error(at.run.target),
                              shell_word(at.file), largest_error)};
}

/// An error falls as the root of the time.
std::optional<Obstacle> endless_wait(const Prospects& at, int entry) {
  constexpr double kYear = 365 * 86400.0;
  const double years = std::pow(at.status.worst_excess(), 2) * at.seconds_so_far / kYear;
  if (at.has_a_limit || years < 1) return {};
  return giving_up(
      "endless",
      fmt::format("that error of {} would take about {:.2g} years; ask for a larger one, or give a --time-limit",
                  entry_of(at, entry), years));
}

/// Of an entry that has a signal, but too large an error.
std::vector<Obstacle> limits_of(const Prospects& at, int entry) {
  if (const std::optional<Obstacle> limit = rounding_limit(at, entry)) return {*limit};
  if (const std::optional<Obstacle> wait = endless_wait(at, entry)) return {*wait};
  return {};
}

std::vector<Obstacle> obstacles_of(const Prospects& at, const TargetStatus::Unresolved& unresolved) {
  const int entry = unresolved.entry;
  std::vector<Obstacle> found{std::isnan(value_of(at, entry).mean) ? withheld_entry(at, entry)
                                                                   : entry_near_zero(at, entry)};
  if (!at.has_a_limit && unresolved.least_growth * at.seconds_so_far >= kLongestWait) {
    found.push_back(giving_up("wait", entry_of(at, entry) + " would take over an hour, and perhaps for ever; with a "
                                                            "--time-limit the run goes on regardless"));
  }
  return found;
}

}  // namespace

std::vector<Obstacle> find_obstacles(const Prospects& prospects) {
  const TargetStatus& status = prospects.status;
  const Target& target = prospects.run.target;
  if (status.signless) return {lost_sign(*status.signless)};
  if (status.warns_of_length || !target.stops() || status.met) return {};
  if (!status.unresolved && status.worst && status.worst_excess() > 1) return limits_of(prospects, *status.worst);
  if (!status.growths.empty()) return {};
  if (status.unresolved) return obstacles_of(prospects, *status.unresolved);
  return {giving_up("undefined", format_target(target) + " has no error bar; the warnings say why")};
}

std::string target_entry_name(const Target& target, const Point& point, int entry) {
  return format_target({target.result, point.find(target.result)->observable.labels(entry)});
}

}  // namespace dualym
