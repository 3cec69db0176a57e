// `conventional` as the rest of the program sees it, with its warnings.

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/conventional/conventional.hpp"
#include "dualym/euclidean/samplers/conventional/multilevel.hpp"
#include "dualym/euclidean/samplers/conventional/polyakov_loops.hpp"
#include "dualym/euclidean/samplers/observables.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kHeavyTails{
    "heavy-tails",
    "the plaquette weight comes near zero, so the effective observables, which divide by it, have heavy tails and "
    "their error bars may be too small; plain_plaquette is not affected"};

void check_conventional(const Evidence& evidence, Findings& findings) {
  check_cutoff(evidence, false, findings);
  if (has_heavy_tails(evidence.model, evidence.beta)) findings.push_back({kHeavyTails});
}

Recipe conventional_recipe(const Model& model, double beta) {
  return {{{.signed_weights = LoopMethods(model, {}, beta).negative_weights}}, LinkCharges::formulas(model)};
}

std::vector<std::string> review_loop_methods(const Model& model, const Method& method, std::span<const double> betas) {
  const SlabScheme scheme = method.multilevel.value_or(SlabScheme{});
  const bool by_number = scheme.updates > 0;
  if (scheme.thickness > 0 && model.torus.extents[3] % scheme.thickness != 0)
    throw InputError(
        fmt::format("--multilevel: slabs {} thick do not fill L3 = {}", scheme.thickness, model.torus.extents[3]));
  if (scheme.inner_thickness > 0 && scheme.thickness % scheme.inner_thickness != 0)
    throw InputError(
        fmt::format("--multilevel: slabs {} thick do not fill one of {}", scheme.inner_thickness, scheme.thickness));
  if (by_number && model.charges.polyakov == 0)
    throw InputError("a number for --multilevel needs --polyakov, the one thing that it applies to");
  if (!model.charges.any() || method.plain_loops()) return {};
  std::vector<double> negative;
  std::ranges::copy_if(betas, std::back_inserter(negative),
                       [&](double beta) { return LoopMethods(model, method, beta).negative_weights; });
  const std::string cause = fmt::format("the truncated weight can be negative at beta {}", fmt::join(negative, ", "));
  if (by_number && !negative.empty())
    throw InputError("multilevel does not apply, as " + cause + "; use --multilevel auto or off, or another --cutoff");

  std::vector<std::string> notes;
  const auto note = [&](const std::string& text) {
    notes.push_back("multilevel " + (by_number ? "" : std::string("auto ")) + text);
  };
  if (model.charges.polyakov > 0 && !negative.empty()) note("falls back to plain loops where " + cause);
  if (model.charges.loop_r > 0) {
    note(LoopMethods(model, method, betas.back()).one_link_beta > 0
             ? "does not apply to Wilson loops, which use the one-link integral alone"
             : fmt::format("falls back to plain loops for Wilson loops, as the one-link integral needs the uncut "
                           "Wilson action and beta up to {}",
                           kMostOneLinkBeta));
  }
  if (model.charges.flux_tube > 0) note("falls back to plain loops for the flux tube");
  if (model.charges.polyakov_map)
    note("does not apply to the map, which uses the one-link integral alone, where that holds");
  return notes;
}

}  // namespace

const TorusAlgorithm& conventional_algorithm() {
  static const TorusAlgorithm algorithm{
      .name = "conventional",
      .decomposed = true,
      .default_thermalization = 500,
      .options = {"overrelaxation", "multilevel", "start", "arithmetic", "start-from", "save-every", "save-to",
                  "save-format", "polyakov", "wilson-loop", "flux-tube", "polyakov-map", "flux-tubes"},

      .memory_bytes =
          [](const Model& model, const Method& method) {
            return LinkField::storage_bytes_per_site(model.torus, method.single) + LinkField::kTableBytesPerSite +
                   LinkCharges::memory_bytes(model, method);
          },
      .design =
          [](const Model& model) {
            Design design{{ConventionalSampler::family(model)}, derived_from_charges(model)};
            std::ranges::copy(results_of_moments(), std::back_inserter(design.derived));
            return design;
          },
      .recipe = conventional_recipe,
      .make = make_sampler<ConventionalSampler>,
      .fallback =
          [](const Model& /*model*/, double /*beta*/) {
            return NamedValues{{"cutoff", "none"}};
          },
      .check_ensemble = check_conventional,
      .check_point = check_confinement,
      .review = review_loop_methods};
  return algorithm;
}

}  // namespace dualym::euclidean
