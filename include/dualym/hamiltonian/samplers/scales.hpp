// What is known of a point before any sweep: its gaps, its sign, and how much the planes that wrap the torus matter.
// All are rough, and fitted to exact values or to runs. What a run reports never rests on them alone.
#pragma once

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// The lowest gap above the vacuum, from below.
double vacuum_gap(const Setting& setting);

/// The 1 / T at which a sector is in its ground state.
double projection_time(const Model& model, const Sector& sector, const Setting& setting);

/// The same for the potential, which needs less: the free energy is off by only T times the excited states' weight.
double ladder_time(const Model& model, const Setting& setting);

/// That of the vacuum ensemble.
double vacuum_time(const Model& model, const Setting& setting);

/// The mean sign, over this much time.
double expected_sign(const Shape& shape, const Setting& setting, double time);

/// A bound on the shift of the energy by foams with a plane that wraps the torus. `plaquette` is the mean of tr U / 2.
double energy_of_planes(const Shape& shape, const Setting& setting, double plaquette);

/// For one chain.
double expected_bytes(const Shape& shape, const Setting& setting, double time);

}  // namespace dualym::hamiltonian
