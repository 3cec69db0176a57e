// The sampler `dual-summed`.
#pragma once

#include <cstdint>

#include "dualym/euclidean/samplers/summed/summed_sweep.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// Samples the plaquette spins alone, with the intertwiners summed exactly. One rank a chain.
class DualSummedSampler : public SummedSampler {
 public:
  static Family family(const Model& model);

  explicit DualSummedSampler(const SamplerSetup& setup, const PlaneRoles& planes = kVacuumPlanes);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;

 protected:
  DualMeter meter_;
  SummedSweep sweep_;
  bool improved_;
  SweepControls controls_;  ///< they correct nothing unless the estimator is the improved one
};

}  // namespace dualym::euclidean
