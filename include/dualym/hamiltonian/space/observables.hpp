// The results that the sampler and the exact solver give under the same names. docs/hamiltonian.md defines them.
#pragma once

#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// energy, energy_density, electric, plaquette and spin_distribution, and the two maps if the model has them.
std::vector<Observable> local_observables(const Model& model);

Observable electric_map(const Lattice& lattice);

/// heat_capacity, and all that the model's options ask for.
std::vector<Observable> further_results(const Model& model);

// The times of electric_correlator are multiples of the first, from 0 on.
inline constexpr double kCorrelatorStep = 0.05;
inline constexpr int kCorrelatorTimes = 31;
Axis time_axis();

/// Defines the potential and the force.
void define_potential(const Model& model, const Formula& potential, FormulaSheet& sheet);

}  // namespace dualym::hamiltonian
