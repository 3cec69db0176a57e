#include "dualym/euclidean/samplers/ladder/charge_checks.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/euclidean/samplers/ladder/flux.hpp"
#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/ladder/step_ratio.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

namespace dualym {
namespace {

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
  return std::max(0.0, -std::log(plaquette) - 4 * std::pow(plaquette, 4));
}

}  // namespace

void check_source_ensemble(const Evidence& evidence, Findings& findings) {
  if (std::isnan(evidence.analysis.columns.front().mean)) return;
  if (evidence.sample.schema->find("overlap") != nullptr) {
    check_steps(evidence, findings);
  } else if (std::ranges::any_of(evidence["field"], [](const Estimate& entry) { return std::isnan(entry.tau_int); })) {
    findings.push_back({rules::STILL_FIELD, 2});
  }
}

void check_homology(const Model& model, Point& point) {
  const Coord& extents = model.torus.extents;
  const double tension = tension_of(point);
  for (const Measured& measured : measured_sheets(model, point)) {
    if (!point.ensembles.contains(measured.ensemble)) continue;  // a worm measures it
    if (const double beyond = weight_out_of_reach(model, point.beta); beyond > measured.precision) {
      return point.findings.push_back(
          {fmt::format(rules::HOMOLOGY, rules::RUNGS_HELD, beyond), 0, to_link_variables(model, point.beta)});
    }
    EnsembleSummary& ensemble = point.ensembles.at(measured.ensemble);
    if (ensemble.definition.empty()) continue;
    const FarSheet fate = RungPlan::parse(ensemble.definition).far;
    const int r = measured.sheet.columns;
    const int t = std::min(measured.sheet.height, extents[3]);
    const double precision = measured.precision;
    // The weight of the class that goes round direction mu, at some extent. A rough string that winds, either way
    // round, is a straight line in the covering space. A stiff one is longer.
    const auto weight = [&](int mu, int extent) {
      if (mu == 0) return std::exp(-tension * (extent * extents[3] - 2 * r * t));
      return 2 * std::exp(-tension * (t * (std::hypot(r, extent) - r) + (extents[3] - t) * extent));
    };
    const auto widen = [&](int mu, const std::string& cause) {
      Coord wider = extents;
      do wider[mu] += 2;
      while (wider[mu] < 2 * extents[mu] && weight(mu, wider[mu]) > precision / 10);
      point.findings.push_back({fmt::format(rules::HOMOLOGY, cause, weight(mu, extents[mu])),
                                0,
                                {{"lattice", fmt::format("{}", fmt::join(wider, "x"))}}});
    };
    const auto seldom = [&](const std::string& move) {
      return std::ranges::find(ensemble.moves, move, &MoveTotal::name)->accepted < rules::FEW_CLASS_CHANGES;
    };
    const double far = weight(0, extents[0]);
    if (fate == FarSheet::kLeftOut && far > precision / 3) return widen(0, rules::FAR_LEFT_OUT);
    if (fate == FarSheet::kSwapped && far > precision && seldom("swap")) {
      ensemble.findings.push_back({fmt::format(rules::HOMOLOGY, rules::FAR_SELDOM, far), 2});
    }
    for (const int mu : {1, 2}) {
      if (weight(mu, extents[mu]) > precision && seldom(fmt::format("winding_{}", mu)))
        return widen(mu, fmt::format(rules::WOUND_SELDOM, mu));
    }
  }
}

}  // namespace dualym
