// The sites whose entanglement with the others is measured.
#pragma once

#include <optional>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {

/// The sites of some cells, with both ends included. On a graph, a site's number stands for its x.
struct SiteBox {
  Place first{};
  Place last{};
  std::optional<int> kind;  ///< if it has only one of a cell's sites

  [[nodiscard]] bool holds(const Part& site) const;
};

using Region = std::vector<SiteBox>;

/// Whether each site is in it.
std::vector<bool> sites_of(const Region& region, const Lattice& lattice);

}  // namespace dualym::hamiltonian
