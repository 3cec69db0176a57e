// JSON for programs.

#include <spdlog/fmt/fmt.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/options/json.hpp"
#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/report/report.hpp"

namespace dualym {
namespace {

/// One field of an observable, as a list for each axis.
template <class Pick>
std::string nested(std::span<const Estimate> values, std::span<const Axis> axes, Pick pick) {
  if (axes.empty()) return json_number(std::invoke(pick, values.front()));
  std::vector<std::span<const Estimate>> parts;
  const std::size_t count = axes.front().labels.size();
  for (std::size_t k = 0; k < count; ++k)
    parts.push_back(values.subspan(k * values.size() / count, values.size() / count));
  return "[" + joined(parts, ", ", [&](auto part) { return nested(part, axes.subspan(1), pick); }) + "]";
}

std::string json_of_estimates(const Result& result, const ShiftReferences& references) {
  const auto field = [&](auto member) { return nested(result.values, result.observable.axes, member); };
  NamedValues members{{"mean", field(&Estimate::mean)},
                      {"sigma", field(&Estimate::sigma)},
                      {"error", field(&Estimate::error)},
                      {"tau_int", field(&Estimate::tau_int)}};
  if (const auto found = references.find(result.observable.name); found != references.end())
    members.emplace_back("reference", json_number(found->second.coupling));
  return json_object({members});
}

std::string json_of_observables(const Report& report, const Point& point, const OnlyObservable& only) {
  const ShiftReferences& references = report.references.at(point.couplings);
  std::vector<NamedValues> lines;
  for (const Result& result : point.results) {
    if (!only || result.observable.name == *only)
      lines.emplace_back().emplace_back(result.observable.name, json_of_estimates(result, references));
  }
  return json_object(lines);
}

std::string json_of_acceptance(const Point& point) {
  Fields rates;
  for (const MoveTotal& move : moves_tried(point)) rates.push_back({move.name, move.acceptance()});
  return json_object({json_members(rates)});
}

std::string json_of_point(const Report& report, const Point& point, const OnlyObservable& only) {
  const RunRecord& run = report.run;
  Fields identity = run.theory->identify(run.model, point.couplings);
  identity.insert(identity.begin(), {"file", report.file});
  identity.push_back({"algorithm", run.algorithm});
  if (run.design.is_exact()) identity.push_back({kStates, static_cast<std::int64_t>(point[kStates].mean)});
  const NamedValues length{{"replicas", std::to_string(point.replicas)},
                           {"sweeps", std::to_string(point.sweeps)},
                           {"total_sweeps", std::to_string(point.total_sweeps)},
                           {"thermalization", std::to_string(point.thermalization)},
                           {"seed", run.merged ? kJsonNull : std::to_string(run.seed)},
                           {"complete", fmt::to_string(run.complete)},
                           {"cpu_seconds", json_number(point.cpu_seconds)}};
  const NamedValues method{
      {"acceptance", json_of_acceptance(point)},
      {"refused_moves", std::to_string(point.refused_moves)},
      {"block_sweeps", fmt::format("{:.0f}", point.vacuum().block_sweeps)},
      {"target", run.target.steers() ? json_string(format_target(run.target)) : kJsonNull},
      {"target_error", run.target.stops() ? json_string(format_target_error(run.target)) : kJsonNull}};
  const auto text_of = [](const Warning& warning) { return json_string(warning.text); };
  const NamedValues warnings{{"warnings", "[" + joined(point.warnings, ", ", text_of) + "]"}};
  const NamedValues observables{{"observables", json_of_observables(report, point, only)}};
  return json_object({json_members(identity), length, method, warnings, observables});
}

}  // namespace

std::string format_json(const std::vector<Report>& reports, const OnlyObservable& only) {
  std::vector<std::string> objects;
  for (const Report& report : reports) {
    for (const Point& point : report.points) objects.push_back(json_of_point(report, point, only));
  }
  return json_list(objects);
}

std::string format_ensemble_json(const std::vector<Report>& reports) {
  std::vector<std::string> objects;
  for (const Report& report : reports) {
    for (const EnsembleRow& row : ensemble_rows(report))
      objects.push_back(json_object({json_members(ensemble_fields(report, row))}));
  }
  return json_list(objects);
}

Fields ensemble_fields(const Report& report, const EnsembleRow& row) {
  const EnsembleSummary& summary = *row.summary;
  Fields fields{{"file", report.file}};
  const CouplingNames& names = report.run.theory->couplings;
  for (std::size_t k = 0; k < names.size(); ++k) fields.push_back({names[k], row.point->couplings[k]});
  fields.insert(fields.end(), {{"ensemble", row.name},
                               {"meaning", summary.meaning},
                               {"replicas", std::int64_t{summary.replicas}},
                               {"sweeps", summary.sweeps / summary.replicas},
                               {"discard", summary.discard},
                               {"sign", summary.sign.mean},
                               {"sign_error", summary.sign.error()},
                               {"slowest_tau", summary.slowest_tau},
                               {"cpu_seconds", summary.cpu_seconds},
                               {"target", row.entry},
                               {"share", row.share},
                               {"warnings", warning_codes(summary.findings)}});
  return fields;
}

}  // namespace dualym
