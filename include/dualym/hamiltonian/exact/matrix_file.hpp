// The file of --matrix: K, W and the basis. docs/diagonalization.md describes it.
#pragma once

#include <filesystem>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/exact/exact_plan.hpp"

namespace dualym::hamiltonian {

/// The memory needed to write it.
double matrix_file_bytes(const Lattice& lattice, const SectorSize& size);

void write_matrix_file(const std::filesystem::path& target, const Settings& settings, const PlannedSector& plan);

}  // namespace dualym::hamiltonian
