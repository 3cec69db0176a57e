#include "dualym/samplers/ladder/charge_checks.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>

#include "dualym/samplers/ladder/flux.hpp"
#include "dualym/samplers/ladder/rung_plan.hpp"
#include "dualym/samplers/ladder/sheet_geometry.hpp"
#include "dualym/samplers/ladder/step_ratio.hpp"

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

std::int64_t accepted(const Point& point, const std::string& ensemble, const std::string& name) {
  const std::vector<MoveTotal>& moves = point.ensembles.at(ensemble).moves;
  return std::ranges::find(moves, name, &MoveTotal::name)->accepted;
}

}  // namespace

void check_source_ensemble(const Evidence& evidence, Warnings& warnings) {
  if (std::isnan(evidence.analysis.columns.front().mean)) return;
  if (evidence.sample.schema->find("overlap") != nullptr) {
    check_steps(evidence, warnings);
  } else if (std::ranges::any_of(evidence["field"], [](const Estimate& entry) { return std::isnan(entry.tau_int); })) {
    warnings.emplace_back(
        "few-events: some places of the flux tube never changed, so their error bars may be too small; raise --sweeps");
  }
}

void check_homology(const Model& model, Point& point) {
  constexpr std::int64_t kFewChanges = 20;
  if (!model.charges.any()) return;
  const Coord& extents = model.torus.extents;

  const double tension = tension_of(point);
  const auto warn = [&](const std::string& text, double weight) {
    point.warnings.push_back(
        fmt::format("homology: {}, and may be up to {:.1g} of the result, which is not far below sigma", text, weight));
  };
  for (const auto& [sheet, ensemble, precision] : measured_sheets(model, point)) {
    const std::string& definition = point.ensembles.at(ensemble).definition;
    if (definition.empty()) continue;
    const FarSheet fate = RungPlan::parse(definition).far;
    const int r = sheet.columns;
    const int t = std::min(sheet.height, extents[3]);
    const double far = std::exp(-tension * (extents[0] * extents[3] - 2 * r * t));
    if (fate == FarSheet::kLeftOut && far > precision / 3)
      return warn("the sheet that goes round the other way is left out", far);
    if (fate == FarSheet::kSwapped && far > precision && accepted(point, ensemble, "swap") < kFewChanges) {
      return warn("the classes do not mix: the sheet that goes round the other way was seldom reached (raise --sweeps)",
                  far);
    }
    for (const int mu : {1, 2}) {
      // A rough string that winds, either way round, is a straight line in the covering space. A stiff one is longer.
      const double longer = t * (std::hypot(r, extents[mu]) - r) + (extents[3] - t) * extents[mu];
      const double wound = 2 * std::exp(-tension * longer);
      if (wound > precision && accepted(point, ensemble, fmt::format("winding_{}", mu)) < kFewChanges) {
        return warn(fmt::format("the classes do not mix: a string that winds round direction {0} was seldom reached "
                                "(raise L{0}, or --sweeps)",
                                mu),
                    wound);
      }
    }
  }
}

}  // namespace dualym
