// Tables for people.

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "dualym/engine/chain/target_status.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/report/report.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

int decimal_exponent(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)))); }

/// The mean to the second digit of its error.
std::string with_error(const Estimate& estimate, const Report& report) {
  constexpr double kLeastPlain = 1e-4;
  const double error = report.analysis.sigmas * estimate.sigma;
  if (std::isnan(estimate.mean)) return report.run.design.is_exact() ? "-" : "no result";
  if (report.run.design.is_exact()) return fmt::format("{:.11g}", estimate.mean);
  if (std::isnan(error)) return fmt::format("{:.6g} +- ?", estimate.mean);
  if (error == 0) return fmt::format("{:.4f} +- 0.0000", estimate.mean);
  const int last = decimal_exponent(error) - 1;
  if (const double size = std::max(std::abs(estimate.mean), error); size < kLeastPlain)
    return fmt::format("{:.{}e} +- {:.1e}", estimate.mean, std::clamp(decimal_exponent(size) - last, 2, 12), error);
  const int digits = std::clamp(-last, 2, 12);
  return fmt::format("{:.{}f} +- {:.{}f}", estimate.mean, digits, error, digits);
}

/// The point that the others are shifted from has no shift to show: a zero would read as no error.
std::string cell_of(const Report& report, const Point& point, const std::string& name, int entry) {
  const ShiftReferences& references = report.references.at(point.couplings);
  if (references.contains(name) && references.at(name).is_this_point) return "reference";
  const Estimate& value = point.values(name)[entry];
  const bool is_a_mark = value.sigma == 0 && (value.mean == 0 || value.mean == 1);
  return is_a_mark ? fmt::format("{:g}", value.mean) : with_error(value, report);
}

std::string format_tau(const Estimate& estimate) {
  return std::isnan(estimate.tau_int) ? "-" : fmt::format("{:.3g}", estimate.tau_int);
}

/// What `format` makes of the ensemble for which `pick` gives the least, with its name.
template <class Pick, class Format>
std::string of_the_worst(const Point& point, Pick pick, Format format) {
  const auto& [name, worst] =
      *std::ranges::min_element(point.ensembles, {}, [&](const auto& named) { return pick(named.second); });
  return format(worst) + (point.ensembles.size() > 1 ? " (" + printable(name) + ")" : "");
}

std::string format_sweeps(const EnsembleSummary& ensemble) {
  return fmt::format("{} x {}", ensemble.replicas, ensemble.sweeps / ensemble.replicas);
}

std::vector<std::string> coupling_cells(const Point& point) {
  std::vector<std::string> cells;
  for (const double value : point.couplings) cells.push_back(show_coupling(value));
  return cells;
}

std::string least_sign(const Point& point, const Report& report) {
  return of_the_worst(
      point, [](const EnsembleSummary& one) { return std::isnan(one.sign.mean) ? -kInfinity : one.sign.mean; },
      [&](const EnsembleSummary& one) { return with_error(one.sign, report); });
}

std::string slowest_tau(const Point& point) {
  return of_the_worst(
      point, [](const EnsembleSummary& one) { return -one.slowest_tau; },
      [](const EnsembleSummary& one) { return fmt::format("{:.3g}", one.slowest_tau); });
}

std::string fewest_sweeps(const Point& point) {
  return of_the_worst(
      point, [](const EnsembleSummary& one) { return one.sweeps; }, format_sweeps);
}

std::string acceptances(const Point& point) {
  return joined(moves_tried(point), ", ",
                [](const MoveTotal& move) { return fmt::format("{} {:.2g}", move.name, move.acceptance()); });
}

/// The theory's choice, as far as the run has it. The first observable and the sign are always there.
NamedValues overview_columns(const Report& report, const std::string& watched) {
  NamedValues columns = report.run.theory->table_columns(report.run.model);
  std::erase_if(columns, [&](const auto& column) { return report.points.front().find(column.first) == nullptr; });
  const auto lacks = [&](const std::string& name) {
    return std::ranges::count(columns, name, &NamedValues::value_type::first) == 0;
  };
  if (lacks(watched)) columns.emplace(columns.begin(), watched, watched);
  if (lacks(kSign)) columns.emplace_back(kSign, "<sign>");
  return columns;
}

std::string exact_overview(const Report& report) {
  NamedValues columns = report.run.theory->table_columns(report.run.model);
  columns.emplace_back(kStates, kStates);
  Rows rows{report.run.theory->couplings};
  for (const auto& [name, heading] : columns) rows[0].push_back(heading);
  for (const Point& point : report.points) {
    auto& row = rows.emplace_back(coupling_cells(point));
    for (const auto& [name, heading] : columns) row.push_back(with_error(point[name], report));
  }
  return aligned(rows);
}

std::string overview(const Report& report) {
  if (report.run.design.is_exact()) return exact_overview(report);
  const std::string& watched = report.run.design.family(kVacuum).schema.observables.front().name;
  const NamedValues columns = overview_columns(report, watched);
  const bool several = report.points.front().ensembles.size() > 1;

  Rows rows{report.run.theory->couplings};
  for (const auto& [name, heading] : columns)
    rows[0].push_back(several && name == kSign ? "least " + heading : heading);
  rows[0].insert(rows[0].end(), {several ? "slowest tau_int" : "tau_int", several ? "fewest sweeps" : "sweeps",
                                 "acceptance", "warnings"});
  for (const Point& point : report.points) {
    auto& row = rows.emplace_back(coupling_cells(point));
    for (const auto& [name, heading] : columns)
      row.push_back(name == kSign ? least_sign(point, report) : with_error(point[name], report));
    row.insert(row.end(), {several ? slowest_tau(point) : format_tau(point[watched]), fewest_sweeps(point),
                           acceptances(point), warning_codes(point.warnings)});
  }
  return aligned(rows);
}

/// Of a target that has too many to list: the one that it names, or else the one that is furthest off.
std::vector<int> listed_entries(const Report& report, const Point& point, const Observable& observable, bool in_full) {
  constexpr int kMostEntries = 32;
  std::vector<int> entries(observable.width());
  std::iota(entries.begin(), entries.end(), 0);
  if (in_full || observable.role == Role::kTabled || observable.width() <= kMostEntries) return entries;
  return {TargetStatus(report.run.target, point).worst.value_or(0)};
}

/// Observables with the same axes side by side, with a row for each point and each entry of the first.
std::string by_entry(const Report& report, const std::vector<const Observable*>& observables, bool in_full) {
  const Observable& first = *observables.front();
  Rows rows{report.run.theory->couplings};
  for (const Axis& axis : first.axes) rows[0].push_back(axis.name);
  std::vector<std::map<std::vector<std::string>, int>> entries;
  for (const Observable* observable : observables) {
    rows[0].push_back(observable->name);
    entries.emplace_back();
    for (int entry = 0; entry < observable->width(); ++entry) entries.back()[observable->labels(entry)] = entry;
  }
  if (in_full) rows[0].insert(rows[0].end(), {"tau_int", "warnings"});
  for (const Point& point : report.points) {
    for (const int entry : listed_entries(report, point, first, in_full)) {
      const std::vector<std::string> labels = first.labels(entry);
      auto& row = rows.emplace_back(coupling_cells(point));
      row.insert(row.end(), labels.begin(), labels.end());
      for (std::size_t k = 0; k < observables.size(); ++k) {
        row.push_back(entries[k].contains(labels) ? cell_of(report, point, observables[k]->name, entries[k][labels])
                                                  : "-");
      }
      if (in_full) row.insert(row.end(), {format_tau(point.values(first.name)[entry]), warning_codes(point.warnings)});
    }
  }
  return aligned(rows);
}

bool has_a_further_table(const Report& report, const Observable& observable) {
  if (observable.role == Role::kTabled) return true;
  if (observable.name != report.run.target.result) return false;
  const NamedValues overview = overview_columns(report, report.points.front().first_result().observable.name);
  return std::ranges::count(overview, observable.name, &NamedValues::value_type::first) == 0;
}

std::string further_tables(const Report& report) {
  std::map<std::string, std::vector<const Observable*>> by_axes;
  for (const Result& result : report.points.front().results) {
    const Observable& observable = result.observable;
    if (result.values.empty() || !has_a_further_table(report, observable)) continue;
    by_axes[joined(observable.axes, " ", &Axis::name)].push_back(&observable);
  }
  std::string text;
  for (const auto& [axes, observables] : by_axes) text += "\n" + by_entry(report, observables, false);
  return text;
}

std::string heading(const Report& report) {
  const RunRecord& run = report.run;
  std::string choices;
  if (run.target.steers())
    choices +=
        "; target " + format_target(run.target) + (run.target.stops() ? " to " + format_target_error(run.target) : "");
  if (report.analysis.discard > 0)
    choices += fmt::format("; without the first {} sweeps", report.analysis.discard.value_or(0));
  if (report.analysis.block_sweeps)
    choices += fmt::format("; blocks of at least {} sweeps", *report.analysis.block_sweeps);
  const auto [place, details] = run.theory->describe(run.model);
  if (run.design.is_exact())
    return fmt::format("# {}: exact values on {}, {}.\n", printable(report.file), place, details);
  return fmt::format("# {}: {} on {}, {}; {}{}. Errors are {} sigma.\n", printable(report.file),
                     printable(run.algorithm), place, details, run.complete ? "complete" : "incomplete", choices,
                     report.analysis.sigmas);
}

}  // namespace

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

const Result* bounds_of(const Point& point, const std::string& name) { return point.find(name + rules::BOUND_SUFFIX); }

std::string format_table(const Report& report, const OnlyObservable& only) {
  if (!only) return heading(report) + overview(report) + further_tables(report);
  std::vector<const Observable*> columns{&report.points.front().find(*only)->observable};
  if (const Result* marks = bounds_of(report.points.front(), *only)) columns.push_back(&marks->observable);
  return heading(report) + by_entry(report, columns, true);
}

std::string format_ensemble_table(const Report& report) {
  Rows rows{report.run.theory->couplings};
  rows[0].insert(rows[0].end(), {"ensemble", "meaning", "replicas", "sweeps", "discard", "<sign>", "slowest tau_int",
                                 "CPU seconds", "share of the variance", "warnings"});
  for (const auto& [point, name, summary, entry, share] : ensemble_rows(report)) {
    auto& row = rows.emplace_back(coupling_cells(*point));
    row.insert(row.end(), {printable(name), printable(summary->meaning), std::to_string(summary->replicas),
                           std::to_string(summary->sweeps / summary->replicas), std::to_string(summary->discard),
                           with_error(summary->sign, report), fmt::format("{:.3g}", summary->slowest_tau),
                           fmt::format("{:.1f}", summary->cpu_seconds),
                           std::isnan(share) ? "-" : fmt::format("{:.1f}% of {}", 100 * share, entry),
                           warning_codes(summary->findings)});
  }
  return heading(report) + aligned(rows);
}

}  // namespace dualym
