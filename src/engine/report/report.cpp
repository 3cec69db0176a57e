#include "dualym/engine/report/report.hpp"

#include <spdlog/fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "dualym/engine/chain/standing.hpp"
#include "dualym/engine/options/run_options.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"

namespace dualym {

Report::Report(std::string file_name, RunRecord record, const AnalysisOptions& options)
    : file(std::move(file_name)),
      run(std::move(record)),
      analysis(options),
      points(reduce(run, find_algorithm(run.method.algorithm), options, invocation_of(file, run))) {}

std::string warning_codes(const Warnings& warnings) {
  std::vector<std::string> codes;
  for (const std::string& warning : warnings) {
    if (std::ranges::count(codes, warning_code(warning)) == 0) codes.push_back(warning_code(warning));
  }
  return fmt::format("{}", fmt::join(codes, " "));
}

std::string warning_codes(const Findings& findings) {
  Warnings texts;
  for (const Finding& finding : findings) texts.push_back(finding.text);
  return warning_codes(texts);
}

std::vector<EnsembleRow> ensemble_rows(const Report& report) {
  const Target target = report.run.target.steers() ? report.run.target : Target{default_target(report.run.design)};
  std::vector<EnsembleRow> rows;
  for (const Point& point : report.points) {
    const Result& result = *point.find(target.result);
    const int entry = Standing(target, point).worst;
    const std::string label =
        format_target(entry < 0 ? target : Target{target.result, result.observable.labels(entry)});
    for (const auto& [name, summary] : point.ensembles) {
      const double share = entry < 0 ? kUndefined : (result.shares.contains(name) ? result.shares.at(name)[entry] : 0);
      rows.push_back({&point, name, &summary, label, share});
    }
  }
  return rows;
}

std::string entry_name(const Observable& observable, int entry) {
  std::vector<std::string> labels = observable.labels(entry);
  for (std::size_t k = 0; k < labels.size(); ++k) labels[k].insert(0, observable.axes[k].name + "=");
  return fmt::format("{}", fmt::join(labels, ","));
}

void log_warnings(const Report& report) {
  constexpr std::size_t kMostListed = 12;
  std::map<std::string, std::vector<std::pair<double, std::string>>> by_code;
  for (const Point& point : report.points) {
    for (const std::string& warning : point.warnings) by_code[warning_code(warning)].emplace_back(point.beta, warning);
  }
  for (const auto& [code, found] : by_code) {
    std::vector<double> others;
    for (const auto& [beta, warning] : found) {
      if (beta != found.front().first && (others.empty() || others.back() != beta)) others.push_back(beta);
    }
    const std::string more = others.size() > kMostListed
                                 ? fmt::format("{} more values of beta, up to {}", others.size(), others.back())
                                 : fmt::format("beta {}", fmt::join(others, ", "));
    // A command for one beta does not serve the others.
    const bool each = others.size() <= kMostListed && std::ranges::any_of(found, [](const auto& one) {
                        return one.second.find(" --beta ") != std::string::npos;
                      });
    for (const auto& [beta, warning] : found) {
      if (each || beta == found.front().first)
        spdlog::warn("beta {}: {}{}", beta, warning, each || others.empty() ? "" : "; likewise at " + more);
    }
  }
}

}  // namespace dualym
