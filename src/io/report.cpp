#include "dualym/io/report.hpp"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/samplers/algorithms.hpp"
#include "dualym/statistics/warnings.hpp"

namespace dualym {
namespace {

/// Joins what `format` makes of each item.
template <class Items, class Format>
std::string joined(const Items& items, std::string_view separator, Format format) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const auto& item : items) texts.push_back(std::invoke(format, item));
  return fmt::format("{}", fmt::join(texts, separator));
}

/// The mean to the second digit of its error.
std::string with_error(const Estimate& estimate) {
  if (std::isnan(estimate.mean)) return "no result";
  if (std::isnan(estimate.sigma)) return fmt::format("{:.6f} +- ?", estimate.mean);
  const int digits =
      estimate.sigma > 0 ? std::clamp(1 - static_cast<int>(std::floor(std::log10(estimate.error()))), 2, 10) : 4;
  return fmt::format("{:.{}f} +- {:.{}f}", estimate.mean, digits, estimate.error(), digits);
}

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k) line += fmt::format("{:<{}}  ", row[k], widths[k]);
    text += std::string(trim(line)) + "\n";
  }
  return text;
}

std::string number_or(double value, const char* undefined) {
  return std::isfinite(value) ? fmt::format("{}", value) : undefined;
}

std::vector<int> moves_made(const Point& point) {
  std::vector<int> moves;
  for (int move = 0; move < kMoveKinds; ++move) {
    if (point.moves.proposed[move] > 0) moves.push_back(move);
  }
  return moves;
}

/// An observable with an index has a list in each field.
std::string json_observable(const NamedEstimates& observable) {
  const auto field = [&](auto member) {
    const std::string values = joined(observable.values, ", ", [&](const Estimate& estimate) {
      return number_or(std::invoke(member, estimate), "null");
    });
    return observable.values.size() == 1 ? values : "[" + values + "]";
  };
  return fmt::format(R"("{}": {{"mean": {}, "sigma": {}, "error": {}, "tau_int": {}}})", observable.name,
                     field(&Estimate::mean), field(&Estimate::sigma), field(&Estimate::error),
                     field(&Estimate::tau_int));
}

std::string json_point(const Report& report, const Point& point) {
  const RunRecord& run = report.run;
  const auto rate = [&](int move) { return fmt::format(R"("{}": {})", kMoveNames[move], point.acceptance(move)); };
  return fmt::format(
      R"( {{"file": {}, "lattice": "{}", "beta": {}, "cutoff": {}, "action": "{}", "algorithm": "{}",
  "replicas": {}, "sweeps": {}, "total_sweeps": {}, "thermalization": {}, "seed": {}, "complete": {}, "cpu_seconds": {},
  "acceptance": {{{}}}, "refused_moves": {},
  "warnings": [{}],
  "observables": {{
   {}}}}})",
      json_string(report.file), format_extents(run.model.torus.extents), point.beta,
      number_or(run.model.cutoff ? *run.model.cutoff / 2.0 : kUndefined, "null"), format_action(run.model.action),
      traits(run.method.algorithm).name, point.replicas, point.sweeps, point.total_sweeps, run.method.thermalization,
      run.merged ? "null" : std::to_string(run.seed), run.complete, point.cpu_seconds,
      joined(moves_made(point), ", ", rate), point.moves.refused, joined(point.warnings, ", ", json_string),
      joined(point.observables, ",\n   ", json_observable));
}

constexpr std::array<std::string_view, 6> kCsvObservables{"spin",  "sign",         "plaquette", "plain_plaquette",
                                                          "twist", "unsigned_spin"};

std::string csv_point(const Report& report, const Point& point) {
  const RunRecord& run = report.run;
  const auto fields = [&](std::string_view name) {
    const Estimate estimate = point.has(name) ? point[name] : Estimate{};
    return joined(std::array{estimate.mean, estimate.sigma, estimate.error(), estimate.tau_int}, ",",
                  [](double value) { return number_or(value, ""); });
  };
  // The cut-off is a decimal, since a spreadsheet would read 3/2 as a date.
  return fmt::format(
      "{},{},{},{},{},{},{},{},{},{},{},{}\n", csv_field(report.file), format_extents(run.model.torus.extents),
      point.beta, number_or(run.model.cutoff ? *run.model.cutoff / 2.0 : kUndefined, "none"),
      format_action(run.model.action), traits(run.method.algorithm).name, point.replicas, point.sweeps, run.complete,
      point.cpu_seconds, joined(kCsvObservables, ",", fields), joined(point.warnings, " ", warning_code));
}

}  // namespace

Report::Report(std::string file_name, RunRecord record)
    : file(std::move(file_name)), run(std::move(record)), points(reduce(run.model, run.method, run.chains)) {}

std::string format_table(const Report& report) {
  const RunRecord& run = report.run;
  const bool plain =
      report.points.front().has("plain_plaquette") && (run.model.cutoff || run.model.action != Action::kWilson);
  std::vector<std::vector<std::string>> rows{
      {"beta", "<j>", "<sign>", "plaquette", "tau_int", "sweeps", "acceptance", "warnings"}};
  if (plain) rows[0].insert(rows[0].begin() + 4, "<tr U/2>");
  for (const Point& point : report.points) {
    const double tau = point["spin"].tau_int;
    const auto rate = [&](int move) { return fmt::format("{} {:.2g}", kMoveNames[move], point.acceptance(move)); };
    rows.push_back({fmt::format("{}", point.beta), with_error(point["spin"]), with_error(point["sign"]),
                    with_error(point["plaquette"]), std::isnan(tau) ? "-" : fmt::format("{:.3g}", tau),
                    fmt::format("{} x {}", point.replicas, point.total_sweeps / point.replicas),
                    joined(moves_made(point), ", ", rate), joined(point.warnings, " ", warning_code)});
    if (plain) rows.back().insert(rows.back().begin() + 4, with_error(point["plain_plaquette"]));
  }
  return fmt::format("# {}: {} on {}, {} action, cut-off {}; {}. Errors are 3 sigma.\n{}", printable(report.file),
                     traits(run.method.algorithm).name, format_extents(run.model.torus.extents),
                     format_action(run.model.action), format_cutoff(run.model.cutoff),
                     run.complete ? "complete" : "incomplete", aligned(rows));
}

std::string format_csv(const std::vector<Report>& reports) {
  const auto names = [](std::string_view name) {
    return fmt::format("{0}_mean,{0}_sigma,{0}_error,{0}_tau_int", name);
  };
  std::string text = "file,lattice,beta,cutoff,action,algorithm,replicas,sweeps,complete,cpu_seconds," +
                     joined(kCsvObservables, ",", names) + ",warnings\n";
  for (const Report& report : reports) {
    for (const Point& point : report.points) text += csv_point(report, point);
  }
  return text;
}

std::string format_json(const std::vector<Report>& reports) {
  const auto objects = [](const Report& report) {
    return joined(report.points, ",\n", [&](const Point& point) { return json_point(report, point); });
  };
  return "[\n" + joined(reports, ",\n", objects) + "\n]\n";
}

void log_warnings(const Report& report) {
  for (const Point& point : report.points) {
    for (const std::string& warning : point.warnings) spdlog::warn("beta {}: {}", point.beta, warning);
  }
}

}  // namespace dualym
