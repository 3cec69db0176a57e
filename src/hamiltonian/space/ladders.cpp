#include "dualym/hamiltonian/space/ladders.hpp"

namespace dualym::hamiltonian {
namespace {

/// Along a shorter ladder, the moves of single plaquettes bring a pair together soon enough.
constexpr int kFewestRungs = 6;

int link_from(const Lattice& lattice, int site, int mu) { return lattice.legs[site][std::size_t{2} * mu]; }

/// Calls take(site, along, across) for each link across, of the sites that come first along.
template <class Take>
void for_each_first_rung(const Lattice& lattice, Take take) {
  for (int link = 0; link < lattice.link_count(); ++link) {
    const int from = lattice.links[link].from;
    const int across = lattice.tiling->links[link].kind;
    for (int along = 0; along < lattice.tiling->box.dimensions; ++along) {
      if (along != across && lattice.tiling->box.place(from)[along] == 0) take(from, along, across);
    }
  }
}

std::vector<int> sites_along(const Shape& shape, int first, int mu) {
  std::vector<int> sites;
  for (Place x = shape.place(first); x[mu] < shape.extents[mu]; ++x[mu]) sites.push_back(shape.number(x));
  return sites;
}

Ladder row_of_plaquettes(const Lattice& lattice, int first, int along, int across) {
  Ladder ladder;
  for (const int site : sites_along(lattice.tiling->box, first, along)) {
    const int rung = link_from(lattice, site, across);
    ladder.rungs.push_back({rung});
    if (lattice.legs[site][std::size_t{2} * along] != kNoLink)
      ladder.sides.push_back({link_from(lattice, site, along), link_from(lattice, lattice.links[rung].to, along)});
  }
  return ladder;
}

Ladder row_of_loops(const Lattice& lattice, int first, int along, int across) {
  Ladder ladder;
  for (const int start : sites_along(lattice.tiling->box, first, along)) {
    std::vector<int>& loop = ladder.rungs.emplace_back();
    for (const int site : sites_along(lattice.tiling->box, start, across))
      loop.push_back(link_from(lattice, site, across));
  }
  ladder.sides.resize(lattice.tiling->box.steps_along(along));
  return ladder;
}

}  // namespace

std::vector<Ladder> ladders_of_kinks(const Lattice& lattice, const Sector& sector) {
  std::vector<Ladder> ladders;
  for_each_first_rung(lattice, [&](int site, int along, int across) {
    if (sector.length_along(lattice.tiling->box, along) >= kFewestRungs)
      ladders.push_back(row_of_plaquettes(lattice, site, along, across));
  });
  return ladders;
}

std::vector<Ladder> ladders_of_loops(const Lattice& lattice) {
  const Shape& shape = lattice.tiling->box;
  std::vector<Ladder> ladders;
  for_each_first_rung(lattice, [&](int site, int along, int across) {
    const bool is_long = shape.extents[along] >= kFewestRungs && shape.extents[along] > shape.extents[across];
    if (is_long && shape.periodic[across] && shape.place(site)[across] == 0)
      ladders.push_back(row_of_loops(lattice, site, along, across));
  });
  return ladders;
}

}  // namespace dualym::hamiltonian
