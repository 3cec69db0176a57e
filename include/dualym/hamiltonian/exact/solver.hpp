// Exact values in one sector at one cut-off: the ground state by Lanczos, and temperatures by full diagonalization.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/bases/sector_size.hpp"
#include "dualym/hamiltonian/exact/heartbeat.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"
#include "dualym/hamiltonian/exact/solvers/spectrum.hpp"
#include "dualym/hamiltonian/exact/states/local_values.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/orbits.hpp"

namespace dualym::hamiltonian {

/// Whatever was not found is NaN or empty.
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
  std::int64_t ground_levels = 1;  ///< at T = 0, the values are means over so many
  double resolution = 0;           ///< the energy within which each of those is of the next
};

class Solver {
 public:
  struct Extras {
    bool plaquette_map = false;
    bool gap = false;
  };

  /// The memory that it needs. Whatever it is given beyond that holds further levels near the lowest.
  static double memory_bytes(const Lattice& lattice, const SectorSize& size, bool for_temperatures);

  Solver(const Model& model, const Sector& sector, int top, const SectorSize& size, double memory,
         Heartbeat& heartbeat);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  /// Throws std::runtime_error if it fails. It can still solve other settings then.
  ExactValues solve(const Setting& setting, const Extras& extras);

 private:
  ExactValues solve_ground_state(const Setting& setting, const Extras& extras);
  ExactValues solve_thermal_state(const Setting& setting, const Extras& extras);
  const Spectrum& whole_spectrum(const ShiftedHamiltonian& hamiltonian, double x);
  [[nodiscard]] double energy_of(const Setting& setting, const ShiftedHamiltonian& hamiltonian, double level) const;
  void add_local_values(const DensityRoot& root, const Extras& extras, ExactValues& values);

  SiteTable table_;
  Basis basis_;
  Operators operators_;
  const SymmetryOrbits& orbits_;
  double correlator_step_;
  double most_levels_;
  Heartbeat& heartbeat_;

  // The whole spectrum, which serves every temperature at one x.
  std::optional<double> diagonalized_at_;
  Spectrum spectrum_;
};

}  // namespace dualym::hamiltonian
