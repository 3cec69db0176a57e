// Shortest paths of flux, and their sums.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// Links, in their order along it.
using Path = std::vector<int>;

/// The one of least K. `windings` has a bit for each periodic boundary that it must cross an odd number of times.
Path shortest_path(const Lattice& lattice, int from, int to, std::optional<unsigned> windings);

/// A bit for each periodic boundary that these links cross an odd number of times.
unsigned windings_of(const Lattice& lattice, std::span<const int> links);

/// Those that are there an odd number of times, in rising order.
std::vector<int> odd_ones(std::vector<int> links);

}  // namespace dualym::hamiltonian
