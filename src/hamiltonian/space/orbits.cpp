#include "dualym/hamiltonian/space/orbits.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <iterator>
#include <optional>
#include <utility>

#include "dualym/hamiltonian/space/paths.hpp"

namespace dualym::hamiltonian {
namespace {

/// The image of each link.
using Permutation = std::vector<int>;

Place rotated(const Rotation& rotation, const Place& x) {
  return x[0] * rotation[0] + x[1] * rotation[1] + x[2] * rotation[2];
}

/// Whether it takes the space of the box to itself, and each period to a sum of periods.
bool keeps_the_periods(const Rotation& rotation, const Shape& box) {
  for (int mu = 0; mu < box.dimensions; ++mu) {
    for (int nu = 0; nu < 3; ++nu) {
      if (rotation[mu][nu] == 0) continue;
      if (nu >= box.dimensions) return false;
      if (box.periodic[mu] && (!box.periodic[nu] || box.extents[mu] % box.extents[nu] != 0)) return false;
    }
  }
  return true;
}

std::vector<Rotation> point_group(const Tiling& tiling) {
  std::vector<Rotation> group{{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}};
  for (std::size_t k = 0; k < group.size(); ++k) {
    for (const Rotation& generator : tiling.cell->generators) {
      Rotation product = group[k];
      for (Place& axis : product) axis = rotated(generator, axis);
      if (std::ranges::count(group, product) == 0) group.push_back(product);
    }
  }
  std::erase_if(group, [&](const Rotation& rotation) { return !keeps_the_periods(rotation, tiling.box); });
  return group;
}

/// Finds the symmetries of a sector. It works in half steps of the cell's coordinates, where a link is its middle.
class Symmetries {
 public:
  Symmetries(const Lattice& lattice, const Sector& sector)
      : lattice_(lattice), sector_(sector), tiling_(lattice.tiling.value()), edge_(2 * tiling_.cell->edge) {}

  /// Calls take(permutation, rotation) for enough of them to generate all.
  template <class Take>
  void for_each(Take take) const {
    for (const Rotation& rotation : point_group(tiling_)) {
      for (const Place& shift :
           sector_.charges.empty() ? shifts_within_a_cell(rotation) : shifts_of_the_charges(rotation)) {
        if (const Permutation images = images_under(rotation, shift); keeps_the_sector(images)) take(images, rotation);
      }
    }
  }

 private:
  [[nodiscard]] Place place_of(const Charge& charge) const {
    return 2 * tiling_.coordinates_of(tiling_.sites[charge.site]);
  }

  [[nodiscard]] Place middle_of(const Part& link) const {
    const auto [from, to] = tiling_.ends_of(link);
    return tiling_.coordinates_of(from) + tiling_.coordinates_of(to);
  }

  [[nodiscard]] std::optional<int> link_at(const Place& middle) const {
    for (int kind = 0; kind < std::ssize(tiling_.cell->bonds); ++kind) {
      const Place x = middle + -1 * middle_of({{}, kind});
      if (std::ranges::all_of(x, [&](int steps) { return steps % edge_ == 0; }))
        return tiling_.links.find({{x[0] / edge_, x[1] / edge_, x[2] / edge_}, kind});
    }
    return {};
  }

  /// Empty if some link has no image.
  [[nodiscard]] Permutation images_under(const Rotation& rotation, const Place& shift) const {
    Permutation images;
    for (int link = 0; link < lattice_.link_count(); ++link) {
      const std::optional<int> image = link_at(rotated(rotation, middle_of(tiling_.links[link])) + shift);
      if (!image) return {};
      images.push_back(*image);
    }
    return images;
  }

  /// Those that take the first charge to itself or to the other.
  [[nodiscard]] std::vector<Place> shifts_of_the_charges(const Rotation& rotation) const {
    std::vector<Place> shifts;
    for (const Charge& charge : sector_.charges)
      shifts.push_back(place_of(charge) + -1 * rotated(rotation, place_of(sector_.charges.front())));
    return shifts;
  }

  /// The shift that brings the low end of each open direction back to its place.
  [[nodiscard]] Place shift_to_the_box(const Rotation& rotation) const {
    if (tiling_.box.is_a_torus()) return {};
    Place low = middle_of(tiling_.links[0]);
    Place rotated_low = rotated(rotation, low);
    for (int link = 0; link < lattice_.link_count(); ++link) {
      const Place middle = middle_of(tiling_.links[link]);
      const Place image = rotated(rotation, middle);
      for (int mu = 0; mu < 3; ++mu) {
        low[mu] = std::min(low[mu], middle[mu]);
        rotated_low[mu] = std::min(rotated_low[mu], image[mu]);
      }
    }
    return low + -1 * rotated_low;
  }

  /// Those are tried in each periodic direction. With no rotation, they reach to the next cell.
  [[nodiscard]] std::vector<Place> shifts_within_a_cell(const Rotation& rotation) const {
    const bool is_identity = rotated(rotation, {1, 2, 4}) == Place{1, 2, 4};
    std::vector<Place> shifts{shift_to_the_box(rotation)};
    for (int mu = 0; mu < tiling_.box.dimensions; ++mu) {
      if (!tiling_.box.periodic[mu]) continue;
      for (Place shift : std::exchange(shifts, {})) {
        for (shift[mu] = 0; shift[mu] < edge_ + (is_identity ? 1 : 0); shift[mu] += 2) shifts.push_back(shift);
      }
    }
    return shifts;
  }

  /// A string between charges may be carried across a boundary, so the windings are read from its image.
  [[nodiscard]] bool keeps_the_sector(const Permutation& images) const {
    if (images.empty()) return false;
    const auto image_of = [&](std::vector<int> links) {
      for (int& link : links) link = images[link];
      return links;
    };
    const auto star_of = [&](const Charge& charge) {
      std::vector<int> links(lattice_.legs[charge.site].begin(), lattice_.legs[charge.site].end());
      std::erase(links, kNoLink);
      return links;
    };
    const auto goes_to_its_like = [&](const Charge& charge) {
      return std::ranges::any_of(sector_.charges, [&](const Charge& other) {
        return other.two_j == charge.two_j && odd_ones(image_of(star_of(charge))) == odd_ones(star_of(other));
      });
    };
    return std::ranges::all_of(sector_.charges, goes_to_its_like) &&
           windings_of(lattice_, image_of(sector_.string)) == sector_.windings;
  }

  const Lattice& lattice_;
  const Sector& sector_;
  const Tiling& tiling_;
  int edge_;
};

int image_of(const Plaquette& plaquette, const Permutation& images, const Lattice& lattice) {
  const auto is_its_image = [&](int other) {
    return std::ranges::all_of(plaquette.links, [&](int link) {
      return std::ranges::count(lattice.plaquettes[other].links, images[link]) > 0;
    });
  };
  return *std::ranges::find_if(lattice.plaquettes_of_links[images[plaquette.links.front()]], is_its_image);
}

Partition partition_of(boost::disjoint_sets_with_storage<>& sets, int items) {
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

}  // namespace

SymmetryOrbits::SymmetryOrbits(const Lattice& lattice, const Sector& sector) {
  boost::disjoint_sets_with_storage<> links(lattice.links.size());
  boost::disjoint_sets_with_storage<> plaquettes(lattice.plaquettes.size());
  const auto join = [&](const Permutation& images, const Rotation& /*rotation*/) {
    for (int link = 0; link < lattice.link_count(); ++link) links.union_set(link, images[link]);
    for (int number = 0; number < lattice.plaquette_count(); ++number)
      plaquettes.union_set(number, image_of(lattice.plaquettes[number], images, lattice));
  };
  if (lattice.tiling) Symmetries(lattice, sector).for_each(join);
  of_links = partition_of(links, lattice.link_count());
  of_plaquettes = partition_of(plaquettes, lattice.plaquette_count());
}

std::vector<Rotation> rotations_of(const Lattice& lattice, const Sector& sector) {
  std::vector<Rotation> rotations;
  Symmetries(lattice, sector).for_each([&](const Permutation& /*images*/, const Rotation& rotation) {
    if (rotations.empty() || rotations.back() != rotation) rotations.push_back(rotation);
  });
  return rotations;
}

}  // namespace dualym::hamiltonian
