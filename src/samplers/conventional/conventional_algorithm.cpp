// `conventional` as the rest of the program sees it, with its warnings.
#include "dualym/samplers/algorithms.hpp"
#include "dualym/samplers/conventional/conventional.hpp"
#include "dualym/samplers/observables.hpp"

namespace dualym {
namespace {

double least_weight(const Model& model, double beta) {
  return CharacterExpansion(model.action, beta, model.cutoff).minimum();
}

void check_conventional(const Evidence& evidence, Warnings& warnings) {
  // Below this share of its mean, the places where the weight is least are seldom visited but still count.
  constexpr double kSmallWeight = 1e-3;
  check_cutoff(evidence, warnings);
  if (least_weight(evidence.model, evidence.beta) < kSmallWeight) {
    warnings.emplace_back(
        "heavy-tails: the plaquette weight comes near zero, so the effective observables, which divide by it, have "
        "heavy tails and their error bars may be too small; plain_plaquette is not affected");
  }
}

Recipe conventional_recipe(const Model& model, double beta) {
  return {{{.signed_weights = model.cutoff && least_weight(model, beta) < 0}}};
}

}  // namespace

const Algorithm& conventional_algorithm() {
  static const Algorithm algorithm{
      .name = "conventional",
      .decomposed = true,
      .default_thermalization = 500,
      .options = {"overrelaxation", "multilevel", "start"},
      .sign_advice = "the truncated weight is often negative here, so try a higher --cutoff, or none",
      .memory_bytes = [](const Model& /*model*/) { return static_cast<double>(LinkField::kBytesPerSite); },
      .design = [](const Model& model) { return Design{{conventional_family(model)}}; },
      .recipe = conventional_recipe,
      .make = make_sampler<ConventionalSampler>,
      .check_ensemble = check_conventional};
  return algorithm;
}

}  // namespace dualym
