// The warnings of a run in the log: each in full if they are few, and otherwise grouped by what to do about them.

#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

struct Occurrence {
  const Couplings* point;
  const Warning* warning;
};
using Occurrences = std::vector<Occurrence>;

Occurrences occurrences_in(const Report& report) {
  Occurrences all;
  for (const Point& point : report.points) {
    for (const Warning& warning : point.warnings) all.push_back({&point.couplings, &warning});
  }
  return all;
}

/// Each once.
std::vector<Couplings> points_of(const Occurrences& found) {
  std::vector<Couplings> points;
  for (const Occurrence& one : found) {
    if (points.empty() || points.back() != *one.point) points.push_back(*one.point);
  }
  return points;
}

/// By the couplings that differ within the run.
std::string short_name_of(const Report& report, const Couplings& point) {
  const std::vector<Couplings> all = report.run.points();
  CouplingNames names;
  Couplings values;
  for (std::size_t k = 0; k < point.size(); ++k) {
    if (all.size() > 1 && distinct_values(all, k).size() == 1) continue;
    names.push_back(report.run.theory->couplings[k]);
    values.push_back(point[k]);
  }
  return point_name(names, values);
}

std::string some_of(const Report& report, std::span<const Couplings> points) {
  constexpr std::size_t kMostNamed = 4;
  const std::size_t named = points.size() > kMostNamed ? kMostNamed - 1 : points.size();
  const std::string names =
      joined(points.first(named), "; ", [&](const Couplings& point) { return short_name_of(report, point); });
  return named == points.size() ? names : fmt::format("{}; and {} more points", names, points.size() - named);
}

/// Of warnings that one step cures, or that have one code.
std::string line_for(const Report& report, const Occurrences& group) {
  const auto& [first_point, first] = group.front();
  const std::vector<Couplings> points = points_of(group);
  Warnings all;
  for (const Occurrence& one : group) all.push_back(*one.warning);
  const std::string codes = boost::replace_all_copy(warning_codes(all), " ", ", ");
  const std::string example =
      fmt::format("{}: {}: {}", short_name_of(report, *first_point), first->code, first->explanation);
  const std::string others = points.size() > 1 ? "; likewise at " + some_of(report, std::span(points).subspan(1)) : "";
  if (first->advice.empty()) return example + others;
  if (!first->names_the_point)
    return fmt::format("{}. That cures the warnings {} at {}. The first is at {}", first->advice, codes,
                       some_of(report, points), example);
  return fmt::format("{}. That is for {}{}{}", first->advice, example, others,
                     others.empty() ? "" : ", with a command for each");
}

/// Those that it leaves out matter no longer: where there is no signal, there is no result to doubt.
std::vector<std::string> digest_of(const Report& report, const Occurrences& all) {
  const auto has_no_signal = [&](const Couplings* point) {
    return std::ranges::any_of(
        all, [&](const Occurrence& one) { return one.point == point && one.warning->code == rules::NO_SIGNAL.code; });
  };
  std::map<std::pair<Warning::Step, std::string>, Occurrences> groups;
  for (const Occurrence& one : all) {
    const Warning& warning = *one.warning;
    if (warning.code != rules::NO_SIGNAL.code && has_no_signal(one.point)) continue;
    const bool serves_any_code = warning.step == Warning::Step::kGoOn || warning.step == Warning::Step::kDiscard;
    groups[{warning.step, serves_any_code ? "" : warning.code}].push_back(one);
  }
  std::vector<std::string> lines;
  lines.reserve(groups.size());
  for (const auto& [key, group] : groups) lines.push_back(line_for(report, group));
  return lines;
}

}  // namespace

std::string format_warnings(const Report& report) {
  std::string text;
  for (const auto& [point, warning] : occurrences_in(report))
    text += fmt::format("{}: {}\n", point_name(report.run.theory->couplings, *point), warning->text);
  return text;
}

void log_warnings(const Report& report) {
  constexpr std::size_t kMostInFull = 3;
  const Occurrences all = occurrences_in(report);
  if (all.size() <= kMostInFull) {
    for (const auto& [point, warning] : all)
      spdlog::warn("{}: {}", point_name(report.run.theory->couplings, *point), warning->text);
    return;
  }
  for (const std::string& line : digest_of(report, all)) spdlog::warn("{}", line);
  spdlog::info("'dualym summary {} --warnings' gives all {} warnings in full", shell_word(report.file), all.size());
}

}  // namespace dualym
