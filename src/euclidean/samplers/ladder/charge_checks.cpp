#include "dualym/euclidean/samplers/ladder/charge_checks.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "dualym/euclidean/samplers/ladder/flux.hpp"
#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/ladder/step_ratio.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kStillField{"few-events",
                              "some places of the flux tube never changed, so their error bars may be too small"};
constexpr Wording kFarLeftOut{"homology",
                              "the sheet that goes round the other way is left out, and may be up to {weight:.1g} of "
                              "the result, which is not far below sigma"};
constexpr Wording kFarSeldom{"homology",
                             "the classes do not mix: the sheet that goes round the other way was seldom reached, and "
                             "may be up to {weight:.1g} of the result, which is not far below sigma"};
constexpr Wording kRungsHeld{"homology",
                             "the ladder has no worm, so sheets that wrap the torus are out of its reach, and may be "
                             "up to {weight:.1g} of the result, which is not far below sigma"};
constexpr Wording kWoundSeldom{"homology",
                               "the classes do not mix: a string that winds round direction {direction} was seldom "
                               "reached, and may be up to {weight:.1g} of the result, which is not far below sigma"};

/// The sheet of one result, the ensemble that samples it, and the result's relative sigma.
struct Measured {
  Sheet sheet;
  std::string ensemble;
  double precision;
};

std::vector<Measured> measured_sheets(const Model& model, const Point& point) {
  const Charges& charges = model.charges;
  const int time = model.torus.extents[3];
  std::vector<Measured> sheets;
  const auto add = [&](const Sheet& sheet, double precision) {
    sheets.push_back({sheet, rung_name(sheet), precision});
  };
  for (int r = 1; r <= charges.polyakov; ++r) add(Sheet::strip(0, r), time * point.values("potential")[r - 1].sigma);
  for (int entry = 0; entry < charges.loop_r * charges.loop_t; ++entry) {
    add(Sheet::staircase(entry / charges.loop_t + 1, entry % charges.loop_t + 1, 0),
        point.values("log_wilson_loop")[entry].sigma);
  }
  if (charges.flux_tube > 0) {
    sheets.push_back({Sheet::strip(0, charges.flux_tube), FluxSampler::kNear,
                      point["flux_tube_total"].sigma / (charges.flux_tube * time)});
  }
  return sheets;
}

/// As measured at the largest distance. Without that, the strong-coupling series errs on the low side.
double tension_of(const Point& point) {
  const Result* measured = point.find("string_tension");
  if (measured != nullptr && !measured->values.empty() && measured->values.back().mean > 0)
    return measured->values.back().mean;
  const double plaquette = point["plaquette"].mean;
  if (!(plaquette > 0)) return 0;
  return std::max(0.0, tension_series(plaquette, 4));
}

/// The weight of the class that goes round direction mu, beside a sheet's own. A rough string that winds, either way
/// round, is a straight line in the covering space. A stiff one is longer.
double weight_of_class(const Sheet& sheet, double tension, const Coord& extents, int mu) {
  const int r = sheet.columns;
  const int t = std::min(sheet.height, extents[3]);
  if (mu == 0) return std::exp(-tension * (extents[0] * extents[3] - 2 * r * t));
  return 2 * std::exp(-tension * (t * (std::hypot(r, extents[mu]) - r) + (extents[3] - t) * extents[mu]));
}

/// With the lattice on which that class would not matter.
Finding too_narrow(const Wording& kind, const Measured& measured, double tension, const Coord& extents, int mu) {
  Coord wider = extents;
  do wider[mu] += 2;
  while (wider[mu] < 2 * extents[mu] && weight_of_class(measured.sheet, tension, wider, mu) > measured.precision / 10);
  return {.kind = kind,
          .fields = {{"weight", weight_of_class(measured.sheet, tension, extents, mu)}, {"direction", mu}},
          .instead = {{"lattice", fmt::format("{}", fmt::join(wider, "x"))}}};
}

/// Returns what only another lattice cures. What a longer run does, the ensemble gets.
std::optional<Finding> check_classes(const Measured& measured, double tension, const Coord& extents,
                                     EnsembleSummary& ensemble) {
  const auto weight = [&](int mu) { return weight_of_class(measured.sheet, tension, extents, mu); };
  const auto seldom = [&](const std::string& move) { return times_accepted(ensemble.moves, move) < kFewClassChanges; };
  const FarSheet far = RungPlan::parse(ensemble.definition).far;
  if (far == FarSheet::kLeftOut && weight(0) > measured.precision / 3)
    return too_narrow(kFarLeftOut, measured, tension, extents, 0);
  if (far == FarSheet::kSwapped && weight(0) > measured.precision && seldom("swap"))
    ensemble.findings.push_back({.kind = kFarSeldom, .fields = {{"weight", weight(0)}}, .growth = 2});
  for (const int mu : {1, 2}) {
    if (weight(mu) > measured.precision && seldom(fmt::format("winding_{}", mu)))
      return too_narrow(kWoundSeldom, measured, tension, extents, mu);
  }
  return {};
}

}  // namespace

void check_source_ensemble(const Evidence& evidence, Findings& findings) {
  if (std::isnan(evidence.analysis.columns.front().mean)) return;
  if (evidence.sample.schema->find("overlap") != nullptr) {
    check_steps(evidence, findings);
  } else if (std::ranges::any_of(evidence["field"], [](const Estimate& entry) { return std::isnan(entry.tau_int); })) {
    findings.push_back({.kind = kStillField, .growth = 2});
  }
}

void check_homology(const Model& model, Point& point) {
  const double tension = tension_of(point);
  for (const Measured& measured : measured_sheets(model, point)) {
    if (!point.ensembles.contains(measured.ensemble)) continue;  // a worm measures it
    if (const double beyond = weight_out_of_reach(model, beta_of(point)); beyond > measured.precision) {
      return point.findings.push_back(
          {.kind = kRungsHeld, .fields = {{"weight", beyond}}, .instead = to_link_variables(model, beta_of(point))});
    }
    EnsembleSummary& ensemble = point.ensembles.at(measured.ensemble);
    if (ensemble.definition.empty()) continue;
    if (const auto found = check_classes(measured, tension, model.torus.extents, ensemble))
      return point.findings.push_back(*found);
  }
}

}  // namespace dualym::euclidean
