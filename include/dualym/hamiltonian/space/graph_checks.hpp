// What a user's graph must be.
#pragma once

#include "dualym/hamiltonian/space/graph.hpp"

namespace dualym::hamiltonian {

/// A run maps every link of a graph, of an open lattice, and of one with charges.
inline constexpr int kMostMappedLinks = 20000;

/// Counts its sites, and drops factors that are all 1. Throws InputError with the entry at fault.
void complete_and_check(Graph& graph);

}  // namespace dualym::hamiltonian
