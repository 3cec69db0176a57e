#include "dualym/hamiltonian/space/ladders.hpp"

namespace dualym::hamiltonian {
namespace {

/// Along a shorter ladder, the moves of single plaquettes bring a pair together soon enough.
constexpr int kFewestRungs = 6;

/// Calls take(site, along, across) for each link across, of the sites that come first along.
template <class Take>
void for_each_first_rung(const Lattice& lattice, Take take) {
  for (const auto& [from, to, across] : lattice.links) {
    for (int along = 0; along < lattice.shape.dimensions; ++along) {
      if (along != across && lattice.shape.place(from)[along] == 0) take(from, along, across);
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
  for (const int site : sites_along(lattice.shape, first, along)) {
    const int rung = lattice.link_from(site, across);
    ladder.rungs.push_back({rung});
    if (lattice.ahead(site, along))
      ladder.sides.push_back({lattice.link_from(site, along), lattice.link_from(lattice.links[rung].to, along)});
  }
  return ladder;
}

Ladder row_of_loops(const Lattice& lattice, int first, int along, int across) {
  Ladder ladder;
  for (const int start : sites_along(lattice.shape, first, along)) {
    std::vector<int>& loop = ladder.rungs.emplace_back();
    for (const int site : sites_along(lattice.shape, start, across)) loop.push_back(lattice.link_from(site, across));
  }
  ladder.sides.resize(lattice.shape.links_along(along));
  return ladder;
}

}  // namespace

std::vector<Ladder> ladders_of_kinks(const Lattice& lattice, const Sector& sector) {
  std::vector<Ladder> ladders;
  for_each_first_rung(lattice, [&](int site, int along, int across) {
    if (sector.length_along(lattice.shape, along) >= kFewestRungs)
      ladders.push_back(row_of_plaquettes(lattice, site, along, across));
  });
  return ladders;
}

std::vector<Ladder> ladders_of_loops(const Lattice& lattice) {
  const Shape& shape = lattice.shape;
  std::vector<Ladder> ladders;
  for_each_first_rung(lattice, [&](int site, int along, int across) {
    const bool is_long = shape.extents[along] >= kFewestRungs && shape.extents[along] > shape.extents[across];
    if (is_long && shape.periodic[across] && shape.place(site)[across] == 0)
      ladders.push_back(row_of_loops(lattice, site, along, across));
  });
  return ladders;
}

}  // namespace dualym::hamiltonian
