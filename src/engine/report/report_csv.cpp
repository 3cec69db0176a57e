// CSV for programs and spreadsheets.

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <string>
#include <variant>
#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/report/report.hpp"

namespace dualym {
namespace {

struct AsCell {
  std::string operator()(std::int64_t value) const { return std::to_string(value); }
  /// A limit that is infinite is no limit.
  std::string operator()(double value) const {
    if (std::isnan(value)) return "";
    return std::isinf(value) ? RunOption::kUnset : fmt::format("{}", value);
  }
  std::string operator()(const std::string& text) const { return csv_field(text); }
};

void add_once(std::vector<std::string>& names, const std::string& name) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// With the columns in the order in which they first appear. A row that lacks one leaves it empty.
std::string as_csv(const std::vector<Fields>& rows, std::vector<std::string> columns = {}) {
  for (const Fields& row : rows) {
    for (const Field& field : row) add_once(columns, field.name);
  }
  std::string text = joined(columns, ",", std::identity{}) + "\n";
  for (const Fields& row : rows) {
    const auto cell = [&](const std::string& name) {
      const auto found = std::ranges::find(row, name, &Field::name);
      return found == row.end() ? "" : std::visit(AsCell{}, found->value);
    };
    text += joined(columns, ",", cell) + "\n";
  }
  return text;
}

void add_estimate(const std::string& prefix, const Estimate& estimate, Fields& row) {
  const auto finite = [](double value) { return std::isfinite(value) ? value : kUndefined; };
  row.insert(row.end(), {{prefix + "mean", finite(estimate.mean)},
                         {prefix + "sigma", finite(estimate.sigma)},
                         {prefix + "error", finite(estimate.error())},
                         {prefix + "tau_int", finite(estimate.tau_int)}});
}

Fields row_of_point(const Report& report, const Point& point) {
  const RunRecord& run = report.run;
  Fields row{{"file", report.file},
             {"algorithm", run.algorithm},
             {"replicas", std::int64_t{point.replicas}},
             {"sweeps", point.sweeps},
             {"complete", fmt::to_string(run.complete)},
             {"cpu_seconds", point.cpu_seconds},
             {"warnings", warning_codes(point.warnings)}};
  std::ranges::copy(run.theory->identify(run.model, point.couplings), std::back_inserter(row));
  for (const Result& result : point.results) {
    if (result.observable.axes.empty()) add_estimate(result.observable.name + "_", result.values.front(), row);
  }
  return row;
}

void add_columns_of_scalars(const std::vector<std::string>& names, std::vector<std::string>& columns) {
  Fields scalars;
  for (const std::string& name : names) add_estimate(name + "_", {}, scalars);
  for (const Field& field : scalars) columns.push_back(field.name);
}

std::vector<std::string> last_columns(const Theory& theory) {
  std::vector<std::string> columns = theory.last_csv_fields;
  add_columns_of_scalars(theory.last_csv_scalars, columns);
  return columns;
}

/// Those that every CSV of the first file's theory starts with, and then any others of a point.
std::vector<std::string> columns_of_points(const std::vector<Report>& reports) {
  const Theory& theory = *reports.front().run.theory;
  std::vector<std::string> columns{"file"};
  columns.insert(columns.end(), theory.first_csv_fields.begin(), theory.first_csv_fields.end());
  columns.insert(columns.end(), {"algorithm", "replicas", "sweeps", "complete", "cpu_seconds"});
  add_columns_of_scalars(theory.first_csv_scalars, columns);
  for (const Report& report : reports) {
    const std::vector<std::string> last = last_columns(*report.run.theory);
    for (const Field& field : row_of_point(report, report.points.front())) {
      if (std::ranges::count(last, field.name) == 0) add_once(columns, field.name);
    }
  }
  return columns;
}

/// They come after every other column, as columns_of_points() does not list them.
void add_references(const ShiftReferences& references, Fields& row) {
  for (const auto& [name, reference] : references) row.push_back({name + "_reference", reference.coupling});
}

Fields row_of_entry(Fields row, const Result& result, int entry) {
  const Observable& observable = result.observable;
  row.insert(row.end(), {{"observable", observable.name}, {"index", std::int64_t{entry}}});
  const std::vector<std::string> labels = observable.labels(entry);
  for (std::size_t k = 0; k < labels.size(); ++k) row.push_back({observable.axes[k].name, labels[k]});
  add_estimate("", result.values[entry], row);
  return row;
}

}  // namespace

std::string format_csv(const std::vector<Report>& reports, const OnlyObservable& only) {
  std::vector<Fields> rows;
  for (const Report& report : reports) {
    for (const Point& point : report.points) {
      Fields row = row_of_point(report, point);
      add_references(report.references.at(point.couplings), row);
      if (!only) rows.push_back(row);
      for (int entry = 0; only && entry < point.find(*only)->observable.width(); ++entry)
        rows.push_back(row_of_entry(row, *point.find(*only), entry));
    }
  }
  std::vector<std::string> columns = columns_of_points(reports);
  if (only) {  // it may have no entry, and so no row
    columns.insert(columns.end(), {"observable", "index"});
    for (const Axis& axis : reports.front().points.front().find(*only)->observable.axes) add_once(columns, axis.name);
    columns.insert(columns.end(), {"mean", "sigma", "error", "tau_int"});
  }
  return as_csv(rows, columns);
}

std::string format_ensemble_csv(const std::vector<Report>& reports) {
  std::vector<Fields> rows;
  for (const Report& report : reports) {
    for (const EnsembleRow& row : ensemble_rows(report)) rows.push_back(ensemble_fields(report, row));
  }
  return as_csv(rows);
}

}  // namespace dualym
