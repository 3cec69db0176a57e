// The whole spectrum of a sector, and its states at a temperature.
#pragma once

#include <vector>

#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"
#include "dualym/hamiltonian/exact/states/mixture.hpp"

namespace dualym::hamiltonian {

/// Its levels and times are those of a ShiftedHamiltonian, and a period is an inverse temperature.
class ThermalStates {
 public:
  struct Averages {
    double free_energy;
    double energy;
    double heat_capacity;
  };

  ThermalStates(const Operators& operators, const std::vector<MomentumStar>& stars, double x);

  [[nodiscard]] double x() const { return x_; }

  [[nodiscard]] Averages averages(double period) const;
  [[nodiscard]] Mixture mixture(double period) const;
  /// K's connected correlator, at multiples of a step.
  [[nodiscard]] std::vector<double> correlator(double period, double step, int times) const;

 private:
  /// At one momentum and its opposite. Its levels count from the lowest of all.
  struct Part {
    Momentum momentum;
    Spectrum spectrum;
  };

  [[nodiscard]] double partition_function(double period) const;

  const Operators& operators_;
  double x_;
  std::vector<Part> parts_;
  double lowest_;
};

}  // namespace dualym::hamiltonian
