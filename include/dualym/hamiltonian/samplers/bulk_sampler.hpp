// Measures the energy, the plaquette and the spins of a whole foam, with control variates against their noise.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/hamiltonian/samplers/census.hpp"
#include "dualym/hamiltonian/samplers/foam_sampler.hpp"
#include "dualym/hamiltonian/samplers/order_parameter.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap_operators.hpp"
#include "dualym/hamiltonian/samplers/spectrum/wave_correlators.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

class BulkSampler final : public FoamSampler {
 public:
  // The families beside the vacuum.
  static constexpr const char* kWarm = "warm";
  static constexpr const char* kField = "field";
  static constexpr const char* kWarmField = "warm-field";
  static constexpr const char* kEnergy = "energy";

  /// The sign's mean over the course of a sweep, times the sign at its end. So its signed sum is that of those means.
  static constexpr const char* kRunningSign = "running_sign";

  static Family vacuum_family(const Model& model);
  /// For the ground state: the same at a higher temperature.
  static Family warm_family(const Model& model);
  /// On the other side of the flux tube's difference: with the pair of --flux-tube, or without that of --charges.
  static Family field_family(const Model& model);
  static Family warm_field_family(const Model& model);
  /// With a pair whose potential is a difference of energies.
  static Family energy_family();

  BulkSampler(const ChainSetup& setup, Schema schema);

  void measure(Measurement& measurement) override;
  [[nodiscard]] State save_state() const override;
  void restore(const State& state) override;

 private:
  [[nodiscard]] int passes(std::int64_t /*sweep*/) const override { return 1; }
  Sweep::Pass pass(int /*number*/) override { return sweep_.whole(&controls_); }
  void finish_pass(int number, SerialRandom& random) override;

  /// Empty if this family lacks it.
  std::span<double> columns(std::string_view name, std::vector<double>& values) const;
  /// Those that are linear in the events, in K and in the links at each spin.
  void write_linear(double events, double electric, std::span<const double> spin_shares, double constant,
                    std::vector<double>& values) const;
  void write_corrections(std::vector<double>& corrections) const;
  void write_maps(std::vector<double>& values) const;
  void write_fluctuations(std::vector<double>& values) const;

  Schema schema_;
  Census census_;
  std::optional<GapOperators> gap_operators_;
  std::optional<WaveCorrelators> waves_;
  std::optional<Persistence> persistence_;
  std::optional<OrderParameter> order_parameter_;
  /// Their series are the events, the links at each spin from 1/2 on, and K if links have factors.
  ControlVariates controls_;
};

}  // namespace dualym::hamiltonian
