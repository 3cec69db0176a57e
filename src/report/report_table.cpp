// Tables for people.
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/input/text.hpp"
#include "dualym/input/values.hpp"
#include "dualym/report/report.hpp"

namespace dualym {
namespace {

using Rows = std::vector<std::vector<std::string>>;

int decimal_exponent(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)))); }

/// The mean to the second digit of its error.
std::string with_error(const Estimate& estimate) {
  constexpr double kLeastPlain = 1e-4;
  if (std::isnan(estimate.mean)) return "no result";
  if (std::isnan(estimate.sigma)) return fmt::format("{:.6g} +- ?", estimate.mean);
  if (estimate.sigma == 0) return fmt::format("{:.4f} +- 0.0000", estimate.mean);
  const int last = decimal_exponent(estimate.error()) - 1;
  if (const double size = std::max(std::abs(estimate.mean), estimate.error()); size < kLeastPlain) {
    return fmt::format("{:.{}e} +- {:.1e}", estimate.mean, std::clamp(decimal_exponent(size) - last, 2, 12),
                       estimate.error());
  }
  const int digits = std::clamp(-last, 2, 12);
  return fmt::format("{:.{}f} +- {:.{}f}", estimate.mean, digits, estimate.error(), digits);
}

std::string format_tau(const Estimate& estimate) {
  return std::isnan(estimate.tau_int) ? "-" : fmt::format("{:.3g}", estimate.tau_int);
}

std::string aligned(const Rows& rows) {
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

std::string overview(const Report& report) {
  const Model& model = report.run.model;
  const std::string& watched = report.run.design.family(kVacuum).schema.observables.front().name;
  std::vector<std::pair<std::string, std::string>> shown{
      {watched, watched == "spin" ? "<j>" : watched}, {"sign", "<sign>"}, {"plaquette", "plaquette"}};
  if (model.cutoff || model.action != Action::kWilson) shown.emplace_back("plain_plaquette", "<tr U/2>");
  std::erase_if(shown, [&](const auto& column) { return report.points.front().find(column.first) == nullptr; });

  Rows rows{{"beta"}};
  for (const auto& [name, heading] : shown) rows[0].push_back(heading);
  rows[0].insert(rows[0].end(), {"tau_int", "sweeps", "acceptance", "warnings"});
  for (const Point& point : report.points) {
    std::vector<MoveTotal> moves = point.vacuum().moves;
    std::erase_if(moves, [](const MoveTotal& move) { return move.proposed == 0; });
    const auto rate = [](const MoveTotal& move) { return fmt::format("{} {:.2g}", move.name, move.acceptance()); };
    auto& row = rows.emplace_back(1, fmt::format("{}", point.beta));
    for (const auto& [name, heading] : shown) row.push_back(with_error(point[name]));
    row.insert(row.end(),
               {format_tau(point[watched]), fmt::format("{} x {}", point.replicas, point.total_sweeps / point.replicas),
                joined(moves, ", ", rate), warning_codes(point.warnings)});
  }
  return aligned(rows);
}

/// Observables with the same axes side by side, with a row for each beta and each entry of the first.
std::string by_entry(const Report& report, const std::vector<const Observable*>& observables, bool in_full) {
  const Observable& first = *observables.front();
  Rows rows{{"beta"}};
  for (const Axis& axis : first.axes) rows[0].push_back(axis.name);
  std::vector<std::map<std::vector<std::string>, int>> entries;
  for (const Observable* observable : observables) {
    rows[0].push_back(observable->name);
    entries.emplace_back();
    for (int entry = 0; entry < observable->width(); ++entry) entries.back()[observable->labels(entry)] = entry;
  }
  if (in_full) rows[0].insert(rows[0].end(), {"tau_int", "warnings"});
  for (const Point& point : report.points) {
    for (int entry = 0; entry < first.width(); ++entry) {
      const std::vector<std::string> labels = first.labels(entry);
      auto& row = rows.emplace_back(1, fmt::format("{}", point.beta));
      row.insert(row.end(), labels.begin(), labels.end());
      for (std::size_t k = 0; k < observables.size(); ++k) {
        row.push_back(entries[k].contains(labels) ? with_error(point.values(observables[k]->name)[entries[k][labels]])
                                                  : "-");
      }
      if (in_full) row.insert(row.end(), {format_tau(point.values(first.name)[entry]), warning_codes(point.warnings)});
    }
  }
  return aligned(rows);
}

std::string further_tables(const Report& report) {
  std::map<std::string, std::vector<const Observable*>> by_axes;
  for (const Result& result : report.points.front().results) {
    const Observable& observable = result.observable;
    if (observable.role != Role::kTabled || result.values.empty()) continue;
    by_axes[joined(observable.axes, " ", &Axis::name)].push_back(&observable);
  }
  std::string text;
  for (const auto& [axes, observables] : by_axes) text += "\n" + by_entry(report, observables, false);
  return text;
}

}  // namespace

std::string format_table(const Report& report, const OnlyObservable& only) {
  const RunRecord& run = report.run;
  std::string choices;
  if (report.analysis.discard > 0)
    choices += fmt::format("; without the first {} sweeps", report.analysis.discard.value_or(0));
  if (report.analysis.block_sweeps)
    choices += fmt::format("; blocks of at least {} sweeps", *report.analysis.block_sweeps);
  return fmt::format("# {}: {} on {}, {} action, cut-off {}; {}{}. Errors are 3 sigma.\n{}", printable(report.file),
                     printable(run.method.algorithm), format_extents(run.model.torus.extents),
                     format_action(run.model.action), format_cutoff(run.model.cutoff),
                     run.complete ? "complete" : "incomplete", choices,
                     only ? by_entry(report, {&report.points.front().find(*only)->observable}, true)
                          : overview(report) + further_tables(report));
}

}  // namespace dualym
