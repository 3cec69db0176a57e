#include "dualym/engine/report/report.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <string_view>

#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/target_values.hpp"

namespace dualym {
namespace {

constexpr std::size_t kMostListed = 12;

std::string each_once(const std::vector<std::string_view>& codes) {
  std::vector<std::string_view> distinct;
  for (const std::string_view code : codes) {
    if (std::ranges::count(distinct, code) == 0) distinct.push_back(code);
  }
  return fmt::format("{}", fmt::join(distinct, " "));
}

struct Occurrence {
  const Couplings* point;
  const Warning* warning;
};

std::string likewise(const CouplingNames& names, const std::vector<Couplings>& others) {
  if (others.empty()) return "";
  if (others.size() <= kMostListed) return "; likewise at " + point_names(names, others);
  if (names.size() > 1) return fmt::format("; likewise at {} more points", others.size());
  return fmt::format("; likewise at {} more values of {}, up to {}", others.size(), names[0], others.back()[0]);
}

void log_one_code(const CouplingNames& names, const std::vector<Occurrence>& found) {
  const Couplings* first = found.front().point;
  std::vector<Couplings> others;
  for (const Occurrence& one : found) {
    if (one.point != first && (others.empty() || others.back() != *one.point)) others.push_back(*one.point);
  }
  // A command for one point does not serve the others.
  const bool each = others.size() <= kMostListed &&
                    std::ranges::any_of(found, [](const Occurrence& one) { return one.warning->names_the_point; });
  for (const auto& [point, warning] : found) {
    if (each || point == first)
      spdlog::warn("{}: {}{}", point_name(names, *point), warning->text, each ? "" : likewise(names, others));
  }
}

}  // namespace

Report::Report(std::string file_name, RunRecord record, const AnalysisOptions& options)
    : file(std::move(file_name)),
      run(std::move(record)),
      analysis(options),
      points(reduce(run, algorithm_of(run), options, invocation_of(file, run))),
      references(shift_references(run.design, run.theory->couplings, points)) {}

std::string warning_codes(const Warnings& warnings) {
  std::vector<std::string_view> codes;
  for (const Warning& warning : warnings) codes.emplace_back(warning.code);
  return each_once(codes);
}

std::string warning_codes(const Findings& findings) {
  std::vector<std::string_view> codes;
  for (const Finding& finding : findings) codes.push_back(finding.kind.code);
  return each_once(codes);
}

Target target_or_default(const RunRecord& run) {
  return run.target.steers() ? run.target : Target{default_target(*run.theory, run.model, run.design)};
}

std::vector<EnsembleRow> ensemble_rows(const Report& report) {
  const Target target = target_or_default(report.run);
  std::vector<EnsembleRow> rows;
  for (const Point& point : report.points) {
    const Result& result = *point.find(target.result);
    const std::optional<int> entry = TargetStatus(target, point).worst;
    const std::string label = format_target(entry ? Target{target.result, result.observable.labels(*entry)} : target);
    for (const auto& [name, summary] : point.ensembles) {
      double share = kUndefined;
      if (entry) share = result.shares.contains(name) ? result.shares.at(name)[*entry] : 0;
      rows.push_back({.point = &point, .name = name, .summary = &summary, .entry = label, .share = share});
    }
  }
  return rows;
}

std::vector<MoveTotal> moves_tried(const Point& point) {
  std::vector<MoveTotal> moves = point.vacuum().moves;
  std::erase_if(moves, [](const MoveTotal& move) { return move.proposed == 0; });
  return moves;
}

std::string entry_name(const Observable& observable, int entry) {
  std::vector<std::string> labels = observable.labels(entry);
  for (std::size_t k = 0; k < labels.size(); ++k) labels[k].insert(0, observable.axes[k].name + "=");
  return fmt::format("{}", fmt::join(labels, ","));
}

void log_warnings(const Report& report) {
  std::map<std::string, std::vector<Occurrence>> by_code;
  for (const Point& point : report.points) {
    for (const Warning& warning : point.warnings) by_code[warning.code].push_back({&point.couplings, &warning});
  }
  for (const auto& [code, found] : by_code) log_one_code(report.run.theory->couplings, found);
}

}  // namespace dualym
