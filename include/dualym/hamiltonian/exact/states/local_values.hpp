// The spins and the plaquettes in a mixed state.
#pragma once

#include <vector>

#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/exact/states/mixture.hpp"

namespace dualym::hamiltonian {

struct SpinValues {
  std::vector<double> electric_map;
  std::vector<double> distribution;  ///< by twice the spin
};

SpinValues spin_values(const Basis& basis, const Mixture& mixture);
/// The mean of K over the links.
double electric_mean(const Lattice& lattice, const std::vector<double>& electric_map);

// Both are half of tr U. They are summed by themselves, since at strong coupling K and the energy nearly cancel.
std::vector<double> plaquette_map(const Operators& operators, const Mixture& mixture);
double plaquette_mean(const Operators& operators, const Mixture& mixture);

}  // namespace dualym::hamiltonian
