// Exact values in one sector at one cut-off, in the units of H.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/planned_sector.hpp"
#include "dualym/hamiltonian/exact/states/entanglement.hpp"
#include "dualym/hamiltonian/exact/states/local_values.hpp"
#include "dualym/hamiltonian/exact/states/low_levels.hpp"
#include "dualym/hamiltonian/exact/states/quench.hpp"
#include "dualym/hamiltonian/exact/states/thermal_states.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/orbits.hpp"

namespace dualym::hamiltonian {

/// Of the ground state or at a temperature. Whatever was not found is NaN or empty.
struct ExactValues {
  double energy = kUndefined;
  double free_energy = kUndefined;
  double heat_capacity = kUndefined;
  double gap = kUndefined;
  double faint_level = kUndefined;  ///< one under the gap, which K reaches too faintly to be sure of
  double plaquette = kUndefined;
  SpinValues spins;
  std::vector<double> plaquette_map;
  std::vector<double> correlator;
  Entropies entropies;
  std::int64_t ground_levels = 1;  ///< at T = 0, the values are means over so many
  double resolution = 0;           ///< the energy within which each of those is of the next
};

/// Each function throws std::runtime_error if it fails. It can still solve other things then.
class Solver {
 public:
  Solver(const Model& model, const PlannedSector& plan, const Resources& resources, Heartbeat& heartbeat);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Only in the model's own sector does it give all that the model asks for.
  ExactValues solve(const Setting& setting);
  // These two do not depend on the temperature.
  LowLevels find_levels(const Setting& setting);
  Evolution follow_the_quench(const Setting& setting);

 private:
  ExactValues solve_ground_state(const Setting& setting);
  ExactValues solve_thermal_state(const Setting& setting);
  GroundSpace ground_space_at(const Setting& setting);
  const Start& start_of_the_quench(Setting setting);
  [[nodiscard]] double energy_of(const Setting& setting, double level) const;
  void measure(const Mixture& mixture, ExactValues& values);

  const Model& model_;
  bool is_own_sector_;
  Heartbeat& heartbeat_;
  SiteTable table_;
  Basis basis_;
  Operators operators_;
  std::vector<MomentumStar> stars_;
  const SymmetryOrbits& orbits_;
  double room_;  ///< the bytes that are left for vectors
  std::optional<Bipartition> region_;
  std::optional<ThermalStates> thermal_;  ///< it serves every temperature at one x
  std::optional<Start> start_;            ///< it serves every x
};

}  // namespace dualym::hamiltonian
