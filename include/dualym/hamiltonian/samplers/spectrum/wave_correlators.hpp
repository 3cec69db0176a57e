// Measures the correlators in time of the channels' operators.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"
#include "dualym/hamiltonian/samplers/spectrum/time_slices.hpp"

namespace dualym::hamiltonian {

class WaveCorrelators {
 public:
  /// Those of the momentum 0.
  static constexpr const char* kMeans = "wave_means";
  /// By star and lag, a Hermitian matrix as the sum of its real part, which is symmetric, and its imaginary part.
  static constexpr const char* kProducts = "wave_products";

  static std::vector<Observable> observables(const Model& model);

  WaveCorrelators(const Model& model, const Setting& setting);

  void measure(Foam& foam, std::span<double> means, std::span<double> products);

 private:
  /// By cell or momentum, then by operator, and then by slice.
  struct Waves {
    std::vector<double> real;
    std::vector<double> imaginary;
  };

  void take_fields(Foam& foam, const TimeSlices& slices);
  void transform_along(int mu, std::size_t length);
  /// Those that it measures for a star.
  [[nodiscard]] std::vector<Momentum> momenta_for(const MomentumStar& star) const;
  void add_products(const Momentum& momentum, const TimeSlices& slices, double weight,
                    std::span<double> matrices) const;

  Channels channels_;
  PlaquetteFields fields_;
  double step_;                                             ///< in the foam's time
  std::array<std::vector<std::complex<double>>, 3> roots_;  ///< of unity, for each direction
  Waves waves_;
  Waves spare_;
};

}  // namespace dualym::hamiltonian
