// The closed surfaces and the straight rows of a regular lattice, which follow from its unit cell.
#pragma once

#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

std::vector<Surface> cubes_of(const Tiling& tiling);
/// Those that wrap two periodic directions.
std::vector<Surface> planes_of(const Tiling& tiling);

/// The plaquettes of each row, in their order along it.
using Rows = std::vector<std::vector<int>>;

/// The rows of one kind that start at an end of the box, each up to its first gap. Each entry has those of one plane,
/// in their order across it.
std::vector<Rows> rows_by_plane(const Tiling& tiling, const UnitCell::Row& kind);
/// The directions that a row of this kind wraps, with a bit for each. It is 0 unless the row closes after one turn.
unsigned windings_of(const Shape& box, const UnitCell::Row& kind);

void add_strips_and_belts(Lattice& lattice);

/// On any lattice: this plaquette with each that shares a link. Two that wrap a period are among the strips instead.
std::vector<Strip> pairs_with(const Lattice& lattice, int plaquette);

}  // namespace dualym::hamiltonian
