// The spins and the plaquettes in a mixed state.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"

namespace dualym::hamiltonian {

/// The density matrix is R^T R. Each row of R is one of its states, times the root of that state's probability.
using DensityRoot = Eigen::MatrixXd;

struct SpinValues {
  std::vector<double> electric_map;
  std::vector<double> distribution;  ///< by twice the spin
};

SpinValues spin_values(const Basis& basis, const DensityRoot& root);
/// Half of tr U, for each plaquette.
std::vector<double> plaquette_values(const Basis& basis, const DensityRoot& root);
/// The mean of W. It is summed by itself, since at strong coupling K and the energy nearly cancel.
double magnetic_mean(const Operators& operators, const DensityRoot& root);

}  // namespace dualym::hamiltonian
