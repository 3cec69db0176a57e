#include "dualym/hamiltonian/space/sides.hpp"

#include <iterator>

namespace dualym::hamiltonian {

bool Sides::exist(const Lattice& lattice, const Sector& sector) {
  if (lattice.dimensions() != 2 || !sector.string.empty()) return false;
  if (lattice.tiling) return true;
  const Sides sides(lattice);  // a graph may have surfaces that meet only at a site
  return std::ssize(sides.crossings_) == lattice.plaquette_count() - (sides.has_an_outside_ ? 0 : 1);
}

// A breadth-first search.
Sides::Sides(const Lattice& lattice) : is_inside_(lattice.plaquettes.size() + 1) {
  const int outside = lattice.plaquette_count();
  std::vector<int> edge;
  for (int link = 0; link < lattice.link_count(); ++link) {
    if (lattice.plaquettes_of_links[link].size() == 1) edge.push_back(link);
  }
  has_an_outside_ = !edge.empty();
  std::vector<int> queue{has_an_outside_ ? outside : 0};
  std::vector<bool> reached(is_inside_.size());
  reached[queue[0]] = true;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int from = queue[next];
    for (const int link : from == outside ? edge : lattice.plaquettes[from].links) {
      for (const int to : lattice.plaquettes_of_links[link]) {
        if (reached[to]) continue;
        reached[to] = true;
        queue.push_back(to);
        crossings_.push_back({from, link, to});
      }
    }
  }
}

std::span<const std::uint8_t> Sides::inside(const std::vector<int>& spins) {
  for (const auto& [from, link, to] : crossings_) is_inside_[to] = is_inside_[from] ^ (spins[link] & 1);
  return std::span(is_inside_).first(is_inside_.size() - 1);
}

}  // namespace dualym::hamiltonian
