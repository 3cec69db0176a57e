#include "dualym/hamiltonian/space/sector.hpp"

#include <algorithm>
#include <cstdlib>

namespace dualym::hamiltonian {

namespace {

/// 0, 1/2, 1/4, 3/4 and so on: each lies as far as can be from those before it (van der Corput's sequence).
double spread_fraction(int number) { return number == 0 ? 0 : (number % 2 + spread_fraction(number / 2)) / 2; }

void lay_line(const Lattice& lattice, Place x, int mu, int first, int end, std::vector<int>& spins) {
  for (x[mu] = first; x[mu] < end; ++x[mu]) spins[lattice.tiling->links.at({x, mu})] ^= 1;
}

/// Where the sector winds, it goes the other way round.
void lay_string(const Lattice& lattice, const Sector& sector, Place x, const Place& goal, std::vector<int>& spins) {
  for (int mu = 0; mu < lattice.tiling->box.dimensions; ++mu) {
    if (x[mu] == goal[mu]) continue;
    lay_line(lattice, x, mu, std::min(x[mu], goal[mu]), std::max(x[mu], goal[mu]), spins);
    if (sector.winding[mu]) lay_line(lattice, x, mu, 0, lattice.tiling->box.extents[mu], spins);
    x[mu] = goal[mu];
  }
}

}  // namespace

int Sector::length_along(const Shape& shape, int mu) const {
  const int apart = charges ? std::abs((*charges)[0][mu] - (*charges)[1][mu]) : 0;
  return winding[mu] ? shape.extents[mu] - apart : apart;
}

int Sector::length(const Shape& shape) const {
  return length_along(shape, 0) + length_along(shape, 1) + length_along(shape, 2);
}

std::string Sector::windings_in_words() const {
  std::string text;
  for (int mu = 0; mu < 3; ++mu) {
    if (winding[mu]) text += std::string(text.empty() ? "" : ",") + kDirections[mu];
  }
  return text;
}

int Sector::directions() const {
  int count = 0;
  for (int mu = 0; mu < 3; ++mu) count += winding[mu] || (charges && (*charges)[0][mu] != (*charges)[1][mu]) ? 1 : 0;
  return count;
}

// At strong coupling a chain that began with a longer string might never find the shortest.
std::vector<int> starting_state(const Lattice& lattice, const Sector& sector, int number) {
  const Shape& shape = lattice.tiling->box;
  const ChargePair ends = sector.charges.value_or(ChargePair{});
  std::vector<int> spins(lattice.links.size());
  lay_string(lattice, sector, ends[number % 2], ends[1 - number % 2], spins);
  Place through{};
  for (int mu = 0; mu < shape.dimensions; ++mu)
    through[mu] = (ends[0][mu] + static_cast<int>(spread_fraction(number) * shape.extents[mu])) % shape.extents[mu];
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    if (sector.winding[mu] && ends[0][mu] == ends[1][mu]) lay_line(lattice, through, mu, 0, shape.extents[mu], spins);
  }
  return spins;
}

// They do not touch, so each can decay by itself. A random state would take long to coarsen on a large lattice.
void lay_small_loops(const Lattice& lattice, std::vector<int>& spins) {
  std::vector<bool> taken(lattice.legs.size());
  for (const Plaquette& plaquette : lattice.plaquettes) {
    if (std::ranges::any_of(plaquette.corners, [&](const Corner& corner) { return taken[corner.site]; })) continue;
    for (const Corner& corner : plaquette.corners) taken[corner.site] = true;
    for (const int link : plaquette.links) spins[link] ^= 1;
  }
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
  const ChargePair shorter = centred_pair(lattice.tiling->box, distance - 1);
  const ChargePair longer = centred_pair(lattice.tiling->box, distance);
  return lattice.tiling->links.at({longer[0] == shorter[0] ? shorter[1] : longer[0], 0});
}

}  // namespace dualym::hamiltonian
