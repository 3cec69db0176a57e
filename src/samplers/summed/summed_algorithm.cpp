// `dual-summed` as the rest of the program sees it, with its warnings.
#include <spdlog/fmt/fmt.h>

#include "dualym/samplers/algorithms.hpp"
#include "dualym/samplers/observables.hpp"
#include "dualym/samplers/summed/dual_summed.hpp"

namespace dualym {
namespace {

void check_summed(const Evidence& evidence, Warnings& warnings) {
  if (evidence.refused_moves > 0) {
    warnings.push_back(fmt::format(
        "refused-moves: {} moves were refused for the size of their contraction, which may bias the result; raise "
        "--contraction-work",
        evidence.refused_moves));
  }
  check_cutoff(evidence, warnings);
}

}  // namespace

const Algorithm& dual_summed_algorithm() {
  static const Algorithm algorithm{
      .name = "dual-summed",
      .default_thermalization = 1000,
      .default_cache = 0x1p30,
      .options = {"estimator", "contraction-work", "contraction-memory"},
      .sign_advice = "try --algorithm conventional",
      .memory_bytes = [](const Model& /*model*/) { return static_cast<double>(SummedFoam::kBytesPerSite); },
      .design = [](const Model& model) { return Design{{DualSummedSampler::family(model)}}; },
      .recipe = [](const Model& /*model*/, double /*beta*/) { return Recipe{}; },
      .make = make_sampler<DualSummedSampler>,
      .check_ensemble = check_summed};
  return algorithm;
}

}  // namespace dualym
