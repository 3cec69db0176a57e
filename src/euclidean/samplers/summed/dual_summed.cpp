#include "dualym/euclidean/samplers/summed/dual_summed.hpp"

namespace dualym::euclidean {

Family DualSummedSampler::family(const Model& model) {
  return {.name = kVacuum,
          .revision = 3,
          .schema = dual_observables(model),
          .moves = summed_moves_up_to(SummedMove::kHomology),
          .state = {"sign", "cursor", "next_birth", "random_position", "noise", "estimator"},
          .site_bytes = SummedFoam::kSiteBytes};
}

DualSummedSampler::DualSummedSampler(const SamplerSetup& setup, const PlaneRoles& planes)
    : SummedSampler(setup),
      meter_(setup.model, setup.expansion()),
      sweep_(setup, foam_, planes),
      improved_(setup.method.improved),
      controls_(setup.expansion().top()) {}

bool DualSummedSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  foam_.start_clock();
  if (!sweep_.advance(sweep, improved_ ? &controls_ : nullptr, counts)) return false;
  if (improved_) controls_.close(sweep_.proposal(), foam_.census);
  return true;
}

void DualSummedSampler::measure(Measurement& measurement) {
  meter_.measure(foam_.census, measurement);
  meter_.linear_columns(controls_.by_spin(), measurement.corrections);
}

State DualSummedSampler::save_state() const {
  State state;
  foam_.save(state);
  sweep_.save(state);
  controls_.save(state);
  return state;
}

void DualSummedSampler::restore(const State& state) {
  foam_.restore(state);
  sweep_.restore(state);
  controls_.restore(state);
}

}  // namespace dualym::euclidean
