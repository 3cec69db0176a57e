// Measures the correlators in time of the channels' operators, on a foam.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/samplers/spectrum/plaquette_fields.hpp"
#include "dualym/hamiltonian/samplers/spectrum/time_slices.hpp"
#include "dualym/hamiltonian/samplers/spectrum/waves.hpp"

namespace dualym::hamiltonian {

class WaveCorrelators {
 public:
  /// Those of the momentum 0.
  static constexpr const char* kMeans = "wave_means";
  /// As Waves gives them.
  static constexpr const char* kProducts = "wave_products";

  static std::vector<Observable> observables(const Model& model);

  WaveCorrelators(const Model& model, const Setting& setting);

  void measure(Foam& foam, std::span<double> means, std::span<double> products);

 private:
  void take_fields(Foam& foam, const TimeSlices& slices);

  std::array<PlaquetteField, Channels::kFields> chosen_;
  PlaquetteFields fields_;
  double step_;  ///< in the foam's time
  Waves waves_;
};

}  // namespace dualym::hamiltonian
