#include "dualym/hamiltonian/space/orbits.hpp"

#include <algorithm>
#include <array>
#include <boost/pending/disjoint_sets.hpp>
#include <iterator>
#include <map>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// The coordinate along mu is reflected or not, then shifted, and then becomes that along axes[mu].
struct Isometry {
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

  [[nodiscard]] int moved_link(const Lattice& lattice, int link) const {
    const int mu = lattice.tiling->links[link].kind;
    const int site = reflects(mu) ? lattice.links[link].to : lattice.links[link].from;
    const Shape& shape = lattice.tiling->box;
    return lattice.tiling->links.at({moved(shape, shape.place(site)), axes[mu]});
  }

  /// The same but for its shift, which takes one place to another.
  [[nodiscard]] Isometry taking(const Shape& shape, const Place& from, const Place& to) const {
    Isometry shifted{axes, reflections};
    const Place unshifted = shifted.moved(shape, from);
    for (int mu = 0; mu < shape.dimensions; ++mu)
      shifted.shift[mu] = (to[axes[mu]] - unshifted[axes[mu]] + shape.extents[mu]) % shape.extents[mu];
    return shifted;
  }
};

/// With no charges, single steps, reflections and exchanges generate all the others.
std::vector<Isometry> generators(const Shape& shape) {
  std::vector<Isometry> all;
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    all.push_back({.reflections = 1U << mu});
    all.emplace_back().shift[mu] = 1;
    for (int nu = 0; nu < mu; ++nu) {
      Isometry& exchange = all.emplace_back();
      std::swap(exchange.axes[mu], exchange.axes[nu]);
    }
  }
  return all;
}

std::vector<Isometry> those_that_keep(const ChargePair& charges, const Shape& shape) {
  std::vector<Isometry> all;
  Isometry turn;
  do {
    for (turn.reflections = 0; turn.reflections < 1U << shape.dimensions && turn.keeps(shape); ++turn.reflections) {
      for (const int first : {0, 1}) {
        const Isometry whole = turn.taking(shape, charges[0], charges[first]);
        if (whole.moved(shape, charges[1]) == charges[1 - first]) all.push_back(whole);
      }
    }
    turn.reflections = 0;
  } while (std::next_permutation(turn.axes.begin(), turn.axes.begin() + shape.dimensions));
  return all;
}

/// A string between charges may be carried across a boundary, so the windings are read from the image of a state.
bool keeps_windings(const Isometry& isometry, const Lattice& lattice, const Sector& sector) {
  const std::vector<int> spins = starting_state(lattice, sector, 0);
  std::array<bool, 3> odd{};
  for (int link = 0; link < std::ssize(spins); ++link) {
    if (spins[link] % 2 == 0) continue;
    const int image = isometry.moved_link(lattice, link);
    if (lattice.tiling->boundaries_crossed(image) != 0) odd[lattice.tiling->links[image].kind] ^= true;
  }
  return odd == sector.winding;
}

std::vector<Isometry> symmetries(const Lattice& lattice, const Sector& sector) {
  const Shape& shape = lattice.tiling->box;
  std::vector<Isometry> all = sector.charges ? those_that_keep(*sector.charges, shape) : generators(shape);
  std::erase_if(all, [&](const Isometry& one) { return !one.keeps(shape) || !keeps_windings(one, lattice, sector); });
  return all;
}

/// `image(isometry, k)` is where it takes the item k.
template <class Image>
Partition orbits_under(const std::vector<Isometry>& isometries, int items, Image image) {
  boost::disjoint_sets_with_storage<> sets(items);
  for (const Isometry& isometry : isometries) {
    for (int item = 0; item < items; ++item) sets.union_set(item, image(isometry, item));
  }
  Partition orbits;
  std::vector<int> orbit_of(items, -1);  // by its representative
  for (int item = 0; item < items; ++item) {
    int& number = orbit_of[sets.find_set(item)];
    if (number < 0) {
      number = static_cast<int>(orbits.size());
      orbits.emplace_back();
    }
    orbits[number].push_back(item);
  }
  return orbits;
}

std::vector<int> in_order(std::vector<int> links) {
  std::ranges::sort(links);
  return links;
}

}  // namespace

SymmetryOrbits::SymmetryOrbits(const Lattice& lattice, const Sector& sector) {
  const std::vector<Isometry> isometries = symmetries(lattice, sector);
  of_links = orbits_under(isometries, static_cast<int>(lattice.links.size()),
                          [&](const Isometry& isometry, int link) { return isometry.moved_link(lattice, link); });

  const auto plaquettes = static_cast<int>(lattice.plaquettes.size());
  std::map<std::vector<int>, int> with_links;
  for (int number = 0; number < plaquettes; ++number) with_links[in_order(lattice.plaquettes[number].links)] = number;
  of_plaquettes = orbits_under(isometries, plaquettes, [&](const Isometry& isometry, int number) {
    std::vector<int> links = lattice.plaquettes[number].links;
    for (int& link : links) link = isometry.moved_link(lattice, link);
    return with_links.at(in_order(links));
  });
}

}  // namespace dualym::hamiltonian
