#include "dualym/engine/report/report.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/target_values.hpp"

namespace dualym {
namespace {

std::string each_once(const std::vector<std::string_view>& codes) {
  std::vector<std::string_view> distinct;
  for (const std::string_view code : codes) {
    if (std::ranges::count(distinct, code) == 0) distinct.push_back(code);
  }
  return fmt::format("{}", fmt::join(distinct, " "));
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

}  // namespace dualym
