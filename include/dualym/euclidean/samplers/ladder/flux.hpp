// The sampler of a flux tube on the dual side.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "dualym/euclidean/samplers/summed/dual_summed.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// Measures the plaquette at every place round a pair of charges, with the near sheet or the far one, or with no
/// charges.
class FluxSampler final : public DualSummedSampler {
 public:
  static constexpr const char* kField = "field";  ///< the family of the next two
  static constexpr const char* kNear = "field-near";
  static constexpr const char* kFar = "field-far";
  static constexpr const char* kBackground = "background";
  /// That of the two sheets at each distance, and then that of the background.
  static std::vector<Family> families(const Model& model);

  static bool samples(const std::string& ensemble) { return ensemble.starts_with(kField) || ensemble == kBackground; }

  explicit FluxSampler(const SamplerSetup& setup);

  void measure(Measurement& measurement) override;

 private:
  std::vector<int> entries_;   ///< for each plaquette of a time slice, by site and plane
  std::vector<double> sizes_;  ///< the plaquettes in each entry
  std::vector<double> columns_;
  Columns plaquette_;
};

}  // namespace dualym::euclidean
