// What is known of a point before any sweep: its events, its sign, and the weight of what few moves reach.
// All are rough. They choose lengths and memory, or decide on a warning, and no value rests on them.
#pragma once

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// Of the whole foam, for each unit of 1 / T.
double events_in_unit_time(const Lattice& lattice, const Sector& sector, const Setting& setting);

/// The K that a straight string gains by a step aside and back.
double electric_of_two_kinks(const Lattice& lattice);
/// The events that it takes for a string that winds to step sideways.
int faces_to_cross(const Lattice& lattice, const Sector& sector);
/// A bound on the amplitude with which a string that winds steps sideways.
double hopping_of_the_string(const Lattice& lattice, const Sector& sector, const Setting& setting);

/// The mean sign, over this much time.
double expected_sign(const Model& model, const Setting& setting, double time);

/// A bound on the shift of the energy by foams with a plane that wraps the torus. `plaquette` is the mean of tr U / 2.
double energy_of_planes(const Model& model, const Setting& setting, double plaquette);

/// The same for foams in which a string that winds goes round the torus sideways, within this much time.
double energy_of_round_trips(const Lattice& lattice, const Sector& sector, const Setting& setting, double time);

/// The same for foams with an event on each face of a cube.
double energy_of_cubes(const Lattice& lattice, const Sector& sector, const Setting& setting, double plaquette,
                       double time);

/// For one chain.
double expected_bytes(const Lattice& lattice, const Sector& sector, const Setting& setting, double time);

}  // namespace dualym::hamiltonian
