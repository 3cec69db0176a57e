// CSV and JSON for programs.
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/report/report.hpp"

namespace dualym {
namespace {

std::string number_or(double value, const char* undefined) {
  return std::isfinite(value) ? fmt::format("{}", value) : undefined;
}

/// One field of an observable, as a list for each axis.
template <class Field>
std::string nested(std::span<const Estimate> values, std::span<const Axis> axes, Field field) {
  if (axes.empty()) return number_or(std::invoke(field, values.front()), "null");
  std::vector<std::span<const Estimate>> parts;
  const std::size_t count = axes.front().labels.size();
  for (std::size_t k = 0; k < count; ++k)
    parts.push_back(values.subspan(k * values.size() / count, values.size() / count));
  return "[" + joined(parts, ", ", [&](auto part) { return nested(part, axes.subspan(1), field); }) + "]";
}

std::string json_observable(const Result* result) {
  const auto field = [&](auto member) { return nested(result->values, result->observable.axes, member); };
  return fmt::format(R"({}: {{"mean": {}, "sigma": {}, "error": {}, "tau_int": {}}})",
                     json_string(result->observable.name), field(&Estimate::mean), field(&Estimate::sigma),
                     field(&Estimate::error), field(&Estimate::tau_int));
}

std::string json_point(const Report& report, const Point& point, const OnlyObservable& only) {
  const RunRecord& run = report.run;
  std::vector<MoveTotal> moves = point.vacuum().moves;
  std::erase_if(moves, [](const MoveTotal& move) { return move.proposed == 0; });
  const auto rate = [](const MoveTotal& move) {
    return fmt::format("{}: {}", json_string(move.name), move.acceptance());
  };
  std::vector<const Result*> results;
  for (const Result& result : point.results) {
    if (!only || result.observable.name == *only) results.push_back(&result);
  }
  return fmt::format(
      R"( {{"file": {}, "lattice": "{}", "beta": {}, "cutoff": {}, "action": "{}", "algorithm": {},
  "replicas": {}, "sweeps": {}, "total_sweeps": {}, "thermalization": {}, "seed": {}, "complete": {}, "cpu_seconds": {},
  "acceptance": {{{}}}, "refused_moves": {}, "block_sweeps": {:.0f}, "target": {}, "target_error": {},
  "warnings": [{}],
  "observables": {{
   {}}}}})",
      json_string(report.file), format_extents(run.model.torus.extents), point.beta,
      number_or(top_spin(run.model.cutoff), "null"), format_action(run.model.action), json_string(run.method.algorithm),
      point.replicas, point.sweeps, point.total_sweeps, point.thermalization,
      run.merged ? "null" : std::to_string(run.seed), run.complete, point.cpu_seconds, joined(moves, ", ", rate),
      point.refused_moves, point.vacuum().block_sweeps,
      run.target.steers() ? json_string(format_target(run.target)) : "null",
      run.target.stops() ? json_string(format_target_error(run.target)) : "null",
      joined(point.warnings, ", ", json_string), joined(results, ",\n   ", json_observable));
}

/// Every CSV has these, before the warnings. Any other scalar comes after.
const std::vector<std::string> kFirstScalars{"spin", "sign", "plaquette", "plain_plaquette", "twist", "unsigned_spin"};

std::string csv_names(const std::string& name) { return fmt::format("{0}_mean,{0}_sigma,{0}_error,{0}_tau_int", name); }

std::string csv_fields(const Estimate& estimate) {
  return joined(std::array{estimate.mean, estimate.sigma, estimate.error(), estimate.tau_int}, ",",
                [](double value) { return number_or(value, ""); });
}

std::string csv_point(const Report& report, const Point& point, const std::vector<std::string>& further) {
  const RunRecord& run = report.run;
  const auto fields = [&](const std::string& name) {
    return csv_fields(point.find(name) != nullptr ? point[name] : Estimate{});
  };
  // The cut-off is a decimal, since a spreadsheet would read 3/2 as a date.
  return fmt::format("{},{},{},{},{},{},{},{},{},{},{},{}{}", csv_field(report.file),
                     format_extents(run.model.torus.extents), point.beta, number_or(top_spin(run.model.cutoff), "none"),
                     format_action(run.model.action), csv_field(run.method.algorithm), point.replicas, point.sweeps,
                     run.complete, point.cpu_seconds, joined(kFirstScalars, ",", fields), warning_codes(point.warnings),
                     joined(further, "", [&](const std::string& name) { return "," + fields(name); }));
}

std::vector<std::string> further_scalars(const std::vector<Report>& reports) {
  std::vector<std::string> names;
  for (const Report& report : reports) {
    for (const Result& result : report.points.front().results) {
      const Observable& observable = result.observable;
      const auto listed =
          std::ranges::count(kFirstScalars, observable.name) + std::ranges::count(names, observable.name);
      if (observable.axes.empty() && listed == 0) names.push_back(observable.name);
    }
  }
  return names;
}

/// By name. `text` writes a text, and `undefined` stands for NaN.
template <class Text>
NamedValues ensemble_fields(const Report& report, const EnsembleRow& row, Text text, const char* undefined) {
  const EnsembleSummary& summary = *row.summary;
  const auto number = [&](double value) { return number_or(value, undefined); };
  return {{"file", text(report.file)},
          {"beta", number(row.point->beta)},
          {"ensemble", text(row.name)},
          {"meaning", text(summary.meaning)},
          {"replicas", std::to_string(summary.replicas)},
          {"sweeps", std::to_string(summary.sweeps / summary.replicas)},
          {"discard", std::to_string(summary.discard)},
          {"sign", number(summary.sign.mean)},
          {"sign_error", number(summary.sign.error())},
          {"slowest_tau", number(summary.slowest_tau)},
          {"cpu_seconds", number(summary.cpu_seconds)},
          {"target", text(row.entry)},
          {"share", number(row.share)},
          {"warnings", text(warning_codes(summary.findings))}};
}

}  // namespace

std::string format_ensemble_csv(const std::vector<Report>& reports) {
  std::string text;
  for (const Report& report : reports) {
    for (const EnsembleRow& row : ensemble_rows(report)) {
      const NamedValues fields = ensemble_fields(report, row, csv_field, "");
      if (text.empty()) text = joined(fields, ",", &NamedValues::value_type::first) + "\n";
      text += joined(fields, ",", &NamedValues::value_type::second) + "\n";
    }
  }
  return text;
}

std::string format_ensemble_json(const std::vector<Report>& reports) {
  const auto member = [](const auto& field) { return json_string(field.first) + ": " + field.second; };
  const auto objects = [&](const Report& report) {
    return joined(ensemble_rows(report), ",\n", [&](const EnsembleRow& row) {
      return " {" + joined(ensemble_fields(report, row, json_string, "null"), ", ", member) + "}";
    });
  };
  return "[\n" + joined(reports, ",\n", objects) + "\n]\n";
}

std::string format_csv(const std::vector<Report>& reports, const OnlyObservable& only) {
  const std::vector<std::string> further = further_scalars(reports);
  const auto after_comma = [](const std::string& text) { return "," + text; };
  std::string text = "file,lattice,beta,cutoff,action,algorithm,replicas,sweeps,complete,cpu_seconds," +
                     joined(kFirstScalars, ",", csv_names) + ",warnings" +
                     joined(further, "", [](const std::string& name) { return "," + csv_names(name); });
  if (only) {
    const std::vector<Axis>& axes = reports.front().points.front().find(*only)->observable.axes;
    text += ",observable,index" + joined(axes, "", [](const Axis& axis) { return "," + axis.name; }) +
            ",mean,sigma,error,tau_int";
  }
  text += "\n";
  for (const Report& report : reports) {
    for (const Point& point : report.points) {
      const std::string row = csv_point(report, point, further);
      if (!only) {
        text += row + "\n";
        continue;
      }
      const Observable& observable = point.find(*only)->observable;
      for (int entry = 0; entry < observable.width(); ++entry) {
        text += fmt::format("{},{},{}{},{}\n", row, *only, entry, joined(observable.labels(entry), "", after_comma),
                            csv_fields(point.values(*only)[entry]));
      }
    }
  }
  return text;
}

std::string format_json(const std::vector<Report>& reports, const OnlyObservable& only) {
  const auto objects = [&](const Report& report) {
    return joined(report.points, ",\n", [&](const Point& point) { return json_point(report, point, only); });
  };
  return "[\n" + joined(reports, ",\n", objects) + "\n]\n";
}

}  // namespace dualym
