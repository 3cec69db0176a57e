// Exact values as a run whose results are constants, so that every reader of result files takes them.
#pragma once

#include <filesystem>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/settings.hpp"

namespace dualym::hamiltonian {

inline constexpr const char* kExactAlgorithm = "exact";

/// Counts the states of every sector first. Throws InputError if any has too many.
RunRecord exact_run(const Settings& settings, double memory);

/// Writes K, W and the basis. docs/hamiltonian.md describes the file. Throws InputError as exact_run() does.
void write_matrix_file(const std::filesystem::path& target, const Settings& settings, double memory);

}  // namespace dualym::hamiltonian
