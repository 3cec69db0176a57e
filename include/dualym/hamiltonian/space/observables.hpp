// The results that the sampler and the exact solver give under the same names. docs/hamiltonian.md defines them.
#pragma once

#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// electric, energy, energy_density and plaquette.
std::vector<Observable> scalar_observables();
/// Those and spin_distribution, and the two maps if the model has them.
std::vector<Observable> local_observables(const Model& model);

Observable electric_map(const Lattice& lattice);
Observable plaquette_map(const Lattice& lattice);

inline constexpr const char* kDispersion = "dispersion";
inline constexpr const char* kSpectralGap = "spectral_gap";
/// Of `dispersion`. The model must have a translation.
Axis momentum_axis(const Model& model);

/// heat_capacity, and all that the model's options ask for.
std::vector<Observable> further_results(const Model& model);

// The times of electric_correlator are multiples of the first, from 0 on.
double correlator_step(const Model& model);
inline constexpr int kCorrelatorTimes = 31;
Axis time_axis(const Model& model);

/// Of the potential.
Axis distance_axis(const Model& model);

/// Defines the potential and the force.
void define_potential(const Model& model, const Formula& values, FormulaSheet& sheet);

/// As undefined, since they are taken across points.
void define_shifts(const Model& model, FormulaSheet& sheet);

}  // namespace dualym::hamiltonian
