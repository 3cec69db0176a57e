#include "dualym/hamiltonian/exact/orbits.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <numeric>
#include <set>
#include <stdexcept>

namespace dualym::hamiltonian {
namespace {

/// The direction mu becomes axes[mu], after its coordinate is reflected or not, and then shifted.
struct Motion {
  std::array<int, 3> axes{0, 1, 2};
  unsigned reflections = 0;
  Place shift{};

  [[nodiscard]] bool reflects(int mu) const { return (reflections >> mu & 1) != 0; }

  [[nodiscard]] bool keeps(const Shape& shape) const {
    for (int mu = 0; mu < shape.dimensions; ++mu) {
      if (shape.extents[axes[mu]] != shape.extents[mu] || shape.periodic[axes[mu]] != shape.periodic[mu]) return false;
      if (!shape.periodic[mu] && shift[mu] != 0) return false;
    }
    return true;
  }

  [[nodiscard]] Place moved(const Shape& shape, const Place& x) const {
    Place image{};
    for (int mu = 0; mu < shape.dimensions; ++mu)
      image[axes[mu]] = ((reflects(mu) ? shape.extents[mu] - 1 - x[mu] : x[mu]) + shift[mu]) % shape.extents[mu];
    return image;
  }

  [[nodiscard]] std::vector<int> moved_links(const Lattice& lattice) const {
    const Shape& shape = lattice.shape;
    std::vector<int> images;
    for (const auto& [from, to, mu] : lattice.links)
      images.push_back(lattice.link_from(shape.number(moved(shape, shape.place(reflects(mu) ? to : from))), axes[mu]));
    return images;
  }
};

std::vector<Motion> motions_of(const Shape& shape) {
  std::vector<Motion> motions;
  Motion motion;
  do {
    for (motion.reflections = 0; motion.reflections < 1U << shape.dimensions; ++motion.reflections) {
      for (int site = 0; site < shape.sites(); ++site) {
        motion.shift = shape.place(site);
        if (motion.keeps(shape)) motions.push_back(motion);
      }
    }
  } while (std::next_permutation(motion.axes.begin(), motion.axes.begin() + shape.dimensions));
  return motions;
}

bool keeps_charges(const Motion& motion, const Shape& shape, const Sector& sector) {
  const auto lands_on_one = [&](const Place& x) { return sector.has_charge_at(motion.moved(shape, x)); };
  return !sector.charges || std::ranges::all_of(*sector.charges, lands_on_one);
}

/// A motion may carry a string between charges across a boundary, so the windings are read from a state's image.
bool keeps_windings(const std::vector<int>& images, const Lattice& lattice, const Sector& sector,
                    const std::vector<int>& spins) {
  std::array<bool, 3> odd{};
  for (std::size_t link = 0; link < spins.size(); ++link) {
    bool& parity = odd[lattice.links[images[link]].mu];
    if (lattice.crosses_the_boundary(images[link]) && spins[link] % 2 != 0) parity = !parity;
  }
  return odd == sector.winding;
}

}  // namespace

Orbits::Orbits(const Lattice& lattice, const Sector& sector, const std::vector<int>& spins)
    : of_links(lattice.links.size()), of_plaquettes(lattice.plaquettes.size()) {
  std::iota(of_links.begin(), of_links.end(), 0);
  std::iota(of_plaquettes.begin(), of_plaquettes.end(), 0);
  std::map<std::set<int>, int> plaquette_with;
  for (const int number : of_plaquettes)
    plaquette_with[{lattice.plaquettes[number].links.begin(), lattice.plaquettes[number].links.end()}] = number;

  for (const Motion& motion : motions_of(lattice.shape)) {
    const std::vector<int> images = motion.moved_links(lattice);
    if (!keeps_charges(motion, lattice.shape, sector) || !keeps_windings(images, lattice, sector, spins)) continue;
    for (std::size_t link = 0; link < images.size(); ++link) of_links[link] = std::min(of_links[link], images[link]);
    for (const auto& [links, number] : plaquette_with) {
      std::set<int> moved;
      for (const int link : links) moved.insert(images[link]);
      of_plaquettes[number] = std::min(of_plaquettes[number], plaquette_with.at(moved));
    }
  }
}

void symmetrize(const std::vector<int>& orbits, std::vector<double>& map) {
  constexpr double kMostAsymmetry = 1e-5;
  std::vector<double> means(map.size());
  for (std::size_t k = 0; k < map.size(); ++k)
    means[orbits[k]] += map[k] / static_cast<double>(std::ranges::count(orbits, orbits[k]));
  for (std::size_t k = 0; k < map.size(); ++k) {
    if (!(std::abs(map[k] - means[orbits[k]]) <= kMostAsymmetry))
      throw std::runtime_error("the solution lacks a symmetry of the lattice");
    map[k] = means[orbits[k]];
  }
}

}  // namespace dualym::hamiltonian
