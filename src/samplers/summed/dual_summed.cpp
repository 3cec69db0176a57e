#include "dualym/samplers/summed/dual_summed.hpp"

namespace dualym {

Family DualSummedSampler::family(const Model& model) {
  return {.name = kVacuum,
          .revision = 2,
          .schema = dual_observables(model),
          .moves = {"cube", "homology"},
          .state = {"sign", "cursor", "next_birth", "random_position", "noise", "estimator"},
          .site_bytes = SummedFoam::kSiteBytes};
}

DualSummedSampler::DualSummedSampler(const SamplerSetup& setup, const SummedSweep::PlaneMoveNumbers& planes)
    : SummedSampler(setup),
      meter_(setup.model, setup.expansion()),
      sweep_(setup, foam_, planes),
      estimator_(setup.expansion().top(), setup.method.improved) {}

bool DualSummedSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  foam_.start_clock();
  if (!sweep_.advance(sweep, estimator_.noise(), counts)) return false;
  estimator_.finish_sweep(sweep_.proposal(), foam_.census);
  return true;
}

void DualSummedSampler::measure(Measurement& measurement) {
  meter_.measure(foam_.census, measurement);
  meter_.linear_columns(estimator_.corrections(), measurement.corrections);
}

State DualSummedSampler::save_state() const {
  State state;
  foam_.save(state);
  sweep_.save(state);
  estimator_.save(state);
  return state;
}

void DualSummedSampler::restore(const State& state) {
  foam_.restore(state);
  sweep_.restore(state);
  estimator_.restore(state);
}

}  // namespace dualym
