// `dual-summed` as the rest of the program sees it, with its warnings.

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <iterator>
#include <memory>
#include <numbers>
#include <string>
#include <vector>

#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/charges.hpp"
#include "dualym/euclidean/samplers/ladder/charge_checks.hpp"
#include "dualym/euclidean/samplers/ladder/flux.hpp"
#include "dualym/euclidean/samplers/ladder/ladder.hpp"
#include "dualym/euclidean/samplers/ladder/rung.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/polyakov_map.hpp"
#include "dualym/euclidean/samplers/worm/electric_flux.hpp"
#include "dualym/euclidean/samplers/worm/worm_sampler.hpp"
#include "dualym/euclidean/samplers/wrapped_sheets.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kRefusedMoves{
    "refused-moves", "{count} moves were refused for the size of their contraction, which may bias the result"};

void check_summed(const Evidence& evidence, Findings& findings) {
  if (evidence.refused_moves > 0)
    findings.push_back({.kind = kRefusedMoves,
                        .fields = {{"count", evidence.refused_moves}},
                        .instead = {{"contraction-work", "1e12"}}});
  check_cutoff(evidence, true, findings);
  if (WormSampler::has_worms(evidence.ensemble, evidence.definition)) return WormSampler::check(evidence, findings);
  evidence.ensemble == kVacuum ? check_wrapped_sheets(evidence, findings) : check_source_ensemble(evidence, findings);
}

Design summed_design(const Model& model) {
  Design design{{WormSampler::with_worms(DualSummedSampler::family(model))}};
  if (model.charges.any())
    design.families.insert(design.families.end(), {RungSampler::family(), WormSampler::family(model)});
  if (model.charges.flux_tube > 0) std::ranges::copy(FluxSampler::families(model), std::back_inserter(design.families));
  if (model.charges.polyakov > 0) design.derived.push_back(polyakov_correlator(model));
  if (model.charges.loop_r > 0) design.derived.push_back(wilson_loop(model));
  std::ranges::copy(derived_from_charges(model), std::back_inserter(design.derived));
  if (model.charges.electric_flux) {
    design.families.push_back(winding_family(model));
    design.derived.push_back(electric_flux());
  }
  return design;
}

/// The field is that of the two sheets, each with its share of the pair's weight.
void add_flux_tube(const Model& model, int near, const Ladder& ladder, FormulaSheet& sheet, Recipe& recipe) {
  const int far = model.torus.extents[0] - near;
  const auto name = [&](const char* stem) { return model.charges.tube_name(stem, near); };
  const RungPlan plan = ladder.rules().plan(Sheet::strip(0, near));
  recipe.ensembles.push_back(
      {name(FluxSampler::kNear), name(FluxSampler::kField), true, "the field of the pair", plan.text()});
  Formula field = Formula::mean(name(FluxSampler::kNear), "field");
  if (plan.far == FarSheet::kSeparate) {
    recipe.ensembles.push_back({name(FluxSampler::kFar), name(FluxSampler::kField), true,
                                "the field of the pair, with the far sheet", plan.text()});
    const Formula far_share = near == far ? 0.5 : exp(ladder.log_strip(far) - ladder.log_pair(near));
    field = field + (Formula::mean(name(FluxSampler::kFar), "field") - field) * far_share;
  }
  FluxOrbits(model, near).define_flux_tube(field, Formula::mean(FluxSampler::kBackground, "field"), sheet);
}

void define_correlator(const Model& model, const Formula& logarithms, FormulaSheet& sheet) {
  const Formula log_correlator = sheet.define("log_correlator", logarithms);
  sheet.define("polyakov_correlator", exp(log_correlator));
  define_potential(model, log_correlator, sheet);
}

/// With no worm.
Recipe ladder_recipe(const Model& model, double beta) {
  const Charges& charges = model.charges;
  Recipe recipe;
  const Ladder ladder(model, beta);
  for (const auto& [name, rung] : ladder.rungs())
    recipe.ensembles.push_back({name, RungSampler::kFamily, true, describe_sheet(rung.sheet), rung.text()});
  FormulaSheet sheet = ladder.formulas();
  // The ladder has a whole trace for each loop, and the results have half.
  if (charges.polyakov > 0) {
    std::vector<Formula> logs;
    for (int r = 1; r <= charges.polyakov; ++r) logs.push_back(ladder.log_pair(r));
    define_correlator(model, Formula::list(logs) - 2 * std::numbers::ln2, sheet);
  }
  if (charges.loop_r > 0) {
    std::vector<Formula> logs;
    for (int r = 1; r <= charges.loop_r; ++r) {
      for (int t = 1; t <= charges.loop_t; ++t) logs.push_back(ladder.log_loop(r, t));
    }
    const Formula log_loop = sheet.define("log_loop", Formula::list(logs) - std::numbers::ln2);
    sheet.define("wilson_loop", exp(log_loop));
    define_creutz_ratios(model, log_loop, sheet);
  }
  if (charges.flux_tube > 0)
    recipe.ensembles.push_back({FluxSampler::kBackground, FluxSampler::kBackground, true, "the field with no charges"});
  for (const int distance : charges.tubes()) add_flux_tube(model, distance, ladder, sheet, recipe);
  recipe.formulas = sheet.text();
  return recipe;
}

/// Where sheets wrap time, the string is about to melt. A ladder then misses the wrapped sheets and the wound strings,
/// and its far sheet costs most of its time. Elsewhere it is the more precise, as it needs no walk.
bool worm_beats_the_ladder(const Model& model, double beta) {
  return std::ranges::any_of(std::array{2, 4, 5}, [&](int plane) {
    const WrappedSheets sheets(model, beta, plane);
    return sheets.along == 3 && sheets.need_a_worm();
  });
}

Recipe summed_recipe(const Model& model, double beta) {
  const Charges& charges = model.charges;
  const bool pairs_by_worm =
      charges.polyakov > 0 && charges.loop_r == 0 && charges.flux_tube == 0 && worm_beats_the_ladder(model, beta);
  Recipe recipe = pairs_by_worm ? Recipe{} : ladder_recipe(model, beta);
  recipe.ensembles.front().definition = WormSampler::vacuum_definition(model, beta);
  if (charges.electric_flux) add_electric_flux(model, beta, recipe);
  if (!pairs_by_worm && !charges.polyakov_map) return recipe;
  recipe.ensembles.push_back(WormSampler::ensemble(model, beta, charges.polyakov_map ? 0 : charges.polyakov));
  FormulaSheet sheet;
  const Formula logarithms = sheet.define("log_orbits", WormSampler::log_correlator(model, beta));
  if (pairs_by_worm) {
    const Displacements displacements(model.torus, 3);
    std::vector<int> axis;
    for (int r = 1; r <= charges.polyakov; ++r) axis.push_back(displacements.orbit({r, 0, 0}) - 1);
    define_correlator(model, logarithms.take(axis), sheet);
  }
  if (charges.polyakov_map) define_map(model, exp(logarithms), logarithms, WormSampler::correlator(model, beta), sheet);
  recipe.formulas += sheet.text();
  return recipe;
}

/// Each loop has a rung of its own, so this is a bound that needs no ladder to be built.
std::size_t count_loops_and_vacuum(const Model& model) {
  return 1 + std::size_t{1} * model.charges.loop_r * model.charges.loop_t;
}

std::unique_ptr<Sampler> make_summed(const SamplerSetup& setup) {
  const std::string& ensemble = setup.id.ensemble;
  if (WormSampler::has_worms(ensemble, setup.definition)) return make_dual_sampler<WormSampler>(setup);
  if (ensemble == kVacuum) return make_dual_sampler<DualSummedSampler>(setup);
  return FluxSampler::samples(ensemble) ? make_dual_sampler<FluxSampler>(setup) : make_dual_sampler<RungSampler>(setup);
}

}  // namespace

const TorusAlgorithm& dual_summed_algorithm() {
  static const TorusAlgorithm algorithm{
      .name = "dual-summed",
      .default_thermalization = 1000,
      .default_cache = 0x1p30,
      .options = {"estimator", "contraction-work", "contraction-memory", "polyakov", "wilson-loop", "flux-tube",
                  "polyakov-map", "flux-tubes", "electric-flux"},

      .memory_bytes = [](const Model& /*model*/,
                         const Method& /*method*/) { return static_cast<double>(SummedFoam::kBytesPerSite); },
      .design = summed_design,
      .recipe = summed_recipe,
      .make = make_summed,
      .former_recipe = ladder_recipe,
      .fewest_ensembles = count_loops_and_vacuum,
      .fallback = to_link_variables,
      .check_ensemble = check_summed,
      .check_point =
          [](const Model& model, Point& point) {
            check_homology(model, point);
            check_confinement(model, point);
          }};
  return algorithm;
}

}  // namespace dualym::euclidean
