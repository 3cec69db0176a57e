// The memory that the solution of one sector takes.
#pragma once

#include "dualym/hamiltonian/exact/planned_sector.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// The basis and the operators, which last throughout.
double bytes_of_the_operators(const Lattice& lattice, const SectorSize& size, Storage storage);

/// The least that the solvers and the measurements need beside those.
double least_bytes_of_vectors(const Model& model, const PlannedSector& plan, bool for_temperatures, int threads);
/// What the method of Lanczos takes beyond that if it can, to be twice as fast.
double welcome_bytes(const SectorSize& size);

}  // namespace dualym::hamiltonian
