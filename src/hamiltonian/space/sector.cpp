#include "dualym/hamiltonian/space/sector.hpp"

#include <algorithm>

namespace dualym::hamiltonian {

std::vector<int> string_state(const Lattice& lattice, const Sector& sector) {
  std::vector<int> spins(lattice.links.size());
  const auto lay = [&](Place x, int mu, int first, int end) {
    for (x[mu] = first; x[mu] < end; ++x[mu]) spins[lattice.link_from(lattice.shape.number(x), mu)] ^= 1;
  };
  for (int mu = 0; mu < lattice.shape.dimensions; ++mu) {
    if (sector.winding[mu]) lay({}, mu, 0, lattice.shape.extents[mu]);
  }
  if (!sector.charges) return spins;
  auto [x, goal] = *sector.charges;
  for (int mu = 0; mu < lattice.shape.dimensions; ++mu) {
    lay(x, mu, std::min(x[mu], goal[mu]), std::max(x[mu], goal[mu]));
    x[mu] = goal[mu];
  }
  return spins;
}

ChargePair centred_pair(const Shape& shape, int distance) {
  Place first{};
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    if (!shape.periodic[mu]) first[mu] = (shape.extents[mu] - 1 - (mu == 0 ? distance : 0)) / 2;
  }
  Place second = first;
  second[0] += distance;
  return {first, second};
}

Sector with_pair(Sector sector, const Shape& shape, int distance) {
  if (distance > 0) sector.charges = centred_pair(shape, distance);
  return sector;
}

int link_gained(const Lattice& lattice, int distance) {
  const ChargePair shorter = centred_pair(lattice.shape, distance - 1);
  const ChargePair longer = centred_pair(lattice.shape, distance);
  return lattice.link_from(lattice.shape.number(longer[0] == shorter[0] ? shorter[1] : longer[0]), 0);
}

}  // namespace dualym::hamiltonian
