// Exact values in one sector at one cut-off: the ground state by Lanczos, and temperatures by full diagonalization.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/hamiltonian/exact/basis.hpp"
#include "dualym/hamiltonian/exact/operators.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

struct ExactValues {
  double energy = 0;
  double free_energy = 0;
  double heat_capacity = kUndefined;
  double gap = kUndefined;
  std::vector<double> electric_map;
  std::vector<double> plaquette_map;  ///< empty unless it was asked for
  double plaquette = 0;
  std::vector<double> spin_distribution;
  std::vector<double> correlator;  ///< empty unless it was asked for
};

/// How many states fit.
struct ExactLimits {
  double memory;
  bool full_spectrum;

  [[nodiscard]] double most_states(const Lattice& lattice, int top) const;
};

class Solver {
 public:
  struct Extras {
    bool plaquette_map = false;
    bool gap = false;
  };

  /// Throws TooManyStates.
  Solver(const Lattice& lattice, const Sector& sector, int top, const ExactLimits& limits, SiteTable& table);

  [[nodiscard]] const Basis& basis() const { return basis_; }
  /// They are built when they are first needed.
  const Operators& operators();

  ExactValues solve(const Setting& setting, const Extras& extras);

 private:
  using Density = std::function<double(Basis::Index, Basis::Index)>;

  ExactValues solve_ground_state(const Setting& setting, const Extras& extras);
  ExactValues solve_thermal_state(const Setting& setting, const Extras& extras);
  void diagonalize(double x);
  [[nodiscard]] std::vector<double> thermal_correlator(const Setting& setting, const Eigen::VectorXd& energies);
  /// All that follows from the diagonal of the density matrix, and from the energy.
  void add_diagonal_values(const Setting& setting, const Eigen::VectorXd& probabilities, ExactValues& values);
  [[nodiscard]] std::vector<double> plaquette_map(const Density& density) const;

  Basis basis_;
  std::optional<Operators> operators_;

  // The whole spectrum of K - x W, at the last x that needed it.
  double diagonalized_at_ = 0;
  Eigen::VectorXd levels_;
  Eigen::MatrixXd vectors_;
};

}  // namespace dualym::hamiltonian
