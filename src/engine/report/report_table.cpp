// Tables for people.
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/report/report.hpp"

namespace dualym {
namespace {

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

std::string overview(const Report& report) {
  const Model& model = report.run.model;
  const std::string& watched = report.run.design.family(kVacuum).schema.observables.front().name;
  std::vector<std::pair<std::string, std::string>> shown{
      {watched, watched == "spin" ? "<j>" : watched}, {"sign", "<sign>"}, {"plaquette", "plaquette"}};
  if (model.cutoff || model.action != Action::kWilson) shown.emplace_back("plain_plaquette", "<tr U/2>");
  const bool several = report.points.front().ensembles.size() > 1;
  if (several) shown[1].second = "least <sign>";
  std::erase_if(shown, [&](const auto& column) { return report.points.front().find(column.first) == nullptr; });

  Rows rows{{"beta"}};
  for (const auto& [name, heading] : shown) rows[0].push_back(heading);
  rows[0].insert(rows[0].end(), {several ? "slowest tau_int" : "tau_int", several ? "fewest sweeps" : "sweeps",
                                 "acceptance", "warnings"});
  for (const Point& point : report.points) {
    std::vector<MoveTotal> moves = point.vacuum().moves;
    std::erase_if(moves, [](const MoveTotal& move) { return move.proposed == 0; });
    const auto rate = [](const MoveTotal& move) { return fmt::format("{} {:.2g}", move.name, move.acceptance()); };
    auto& row = rows.emplace_back(1, fmt::format("{}", point.beta));
    const std::string sign = of_the_worst(
        point, [](const EnsembleSummary& one) { return std::fmax(one.sign.mean, -2); },
        [](const EnsembleSummary& one) { return with_error(one.sign); });
    const std::string tau = of_the_worst(
        point, [](const EnsembleSummary& one) { return -one.slowest_tau; },
        [](const EnsembleSummary& one) { return fmt::format("{:.3g}", one.slowest_tau); });
    for (const auto& [name, heading] : shown) row.push_back(name == "sign" ? sign : with_error(point[name]));
    row.insert(row.end(), {several ? tau : format_tau(point[watched]),
                           of_the_worst(
                               point, [](const EnsembleSummary& one) { return one.sweeps; }, format_sweeps),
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
  return fmt::format("# {}: {} on {}, {} action, cut-off {}; {}{}. Errors are 3 sigma.\n", printable(report.file),
                     printable(run.method.algorithm), format_extents(run.model.torus.extents),
                     format_action(run.model.action), format_cutoff(run.model.cutoff),
                     run.complete ? "complete" : "incomplete", choices);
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

std::string format_table(const Report& report, const OnlyObservable& only) {
  return heading(report) + (only ? by_entry(report, {&report.points.front().find(*only)->observable}, true)
                                 : overview(report) + further_tables(report));
}

std::string format_ensemble_table(const Report& report) {
  Rows rows{{"beta", "ensemble", "meaning", "replicas", "sweeps", "discard", "<sign>", "slowest tau_int", "CPU seconds",
             "share of the variance", "warnings"}};
  for (const auto& [point, name, summary, entry, share] : ensemble_rows(report)) {
    rows.push_back({fmt::to_string(point->beta), printable(name), printable(summary->meaning),
                    std::to_string(summary->replicas), std::to_string(summary->sweeps / summary->replicas),
                    std::to_string(summary->discard), with_error(summary->sign),
                    fmt::format("{:.3g}", summary->slowest_tau), fmt::format("{:.1f}", summary->cpu_seconds),
                    std::isnan(share) ? "-" : fmt::format("{:.1f}% of {}", 100 * share, entry),
                    warning_codes(summary->findings)});
  }
  return heading(report) + aligned(rows);
}

}  // namespace dualym
