// The Fourier transform in space of some operators on the plaquettes, and the products of its waves at two times.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"

namespace dualym::hamiltonian {

class Waves {
 public:
  /// For each value of an operator.
  static constexpr std::size_t kBytes = 4 * sizeof(double);

  /// Those of the products: by star and lag, a Hermitian matrix as the sum of its real part, which is symmetric, and
  /// its imaginary part.
  static std::vector<Axis> axes(const Model& model, int lags);

  explicit Waves(const Model& model);

  [[nodiscard]] const Channels& channels() const { return channels_; }

  /// Makes room for so many values in time of each operator.
  void begin(std::size_t length);
  /// Those of one of a plaquette's operators, which are to be written before the transform.
  [[nodiscard]] std::span<double> history(int plaquette, std::size_t field);
  void transform();

  [[nodiscard]] std::span<const double> with_no_momentum(std::size_t number) const;
  /// Writes one star's matrices, as their means over the first `starts` values. A lag counts values.
  void correlate(std::size_t star, std::span<const std::size_t> lags, std::size_t starts,
                 std::span<double> matrices) const;

 private:
  /// By cell or momentum, then by operator, and then in time.
  struct Parts {
    std::vector<double> real;
    std::vector<double> imaginary;
  };

  void transform_along(int mu);
  /// Those that it measures for a star.
  [[nodiscard]] std::vector<Momentum> momenta_for(const MomentumStar& star) const;
  /// The sum of the conjugate of the values from `early` on, times those from `late` on.
  [[nodiscard]] std::complex<double> product(std::size_t early, std::size_t late, std::size_t count) const;

  Channels channels_;
  std::array<std::vector<std::complex<double>>, 3> roots_;  ///< of unity, for each direction
  std::size_t length_ = 0;
  Parts waves_;
  Parts spare_;
};

}  // namespace dualym::hamiltonian
