#pragma once

#include <array>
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
  /// The first is that of the two sheets, and the second that of the background.
  static std::array<Family, 2> families(const Model& model);

  explicit FluxSampler(const SamplerSetup& setup);

  void measure(Measurement& measurement) override;

 private:
  std::vector<int> entries_;   ///< for each plaquette of a time slice, by site and plane
  std::vector<double> sizes_;  ///< the plaquettes in each entry
  std::vector<double> columns_;
  Columns plaquette_;
};

}  // namespace dualym::euclidean
