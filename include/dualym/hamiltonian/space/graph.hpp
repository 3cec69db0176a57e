// Space as a user or a generator gives it: sites, the links between them, and the plaquettes that those bound.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace dualym::hamiltonian {

using Position = std::array<double, 3>;

struct Graph {
  int sites = 0;
  std::vector<std::array<int, 2>> links;     ///< the two sites of each
  std::vector<std::vector<int>> plaquettes;  ///< the links of each, in order round it
  std::vector<double> electric;              ///< by link, the factor of its j (j + 1); if empty, all are 1
  std::vector<Position> positions;           ///< by site, for figures; it may be empty
  /// By link, the legs that it is at its two sites. If empty, a site's links are its legs in their own order.
  std::vector<std::array<int, 2>> legs;

  bool operator==(const Graph&) const = default;
};

/// A user's graph, with the name of its file.
struct NamedGraph {
  Graph graph;
  std::string file;
};

}  // namespace dualym::hamiltonian
