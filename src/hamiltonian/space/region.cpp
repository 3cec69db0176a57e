#include "dualym/hamiltonian/space/region.hpp"

#include <algorithm>

namespace dualym::hamiltonian {

bool SiteBox::holds(const Part& site) const {
  for (int mu = 0; mu < 3; ++mu) {
    if (site.cell[mu] < first[mu] || site.cell[mu] > last[mu]) return false;
  }
  return kind.value_or(site.kind) == site.kind;
}

std::vector<bool> sites_of(const Region& region, const Lattice& lattice) {
  std::vector<bool> inside(lattice.sites());
  for (int site = 0; site < lattice.sites(); ++site) {
    const Part part = lattice.tiling ? lattice.tiling->sites[site] : Part{{site}};
    inside[site] = std::ranges::any_of(region, [&](const SiteBox& box) { return box.holds(part); });
  }
  return inside;
}

}  // namespace dualym::hamiltonian
