#include "dualym/hamiltonian/exact/bases/translations.hpp"

#include <numeric>
#include <stdexcept>

#include "dualym/hamiltonian/space/momenta.hpp"

namespace dualym::hamiltonian {
namespace {

Translations::Images images_of(const Lattice& lattice, const Shape& periods, Numbering Tiling::*parts, int count) {
  Translations::Images images(periods.cells(), std::vector<int>(count));
  std::iota(images[0].begin(), images[0].end(), 0);
  for (int shift = 1; shift < periods.cells(); ++shift) {
    const Numbering& numbering = lattice.tiling.value().*parts;
    for (int part = 0; part < count; ++part)
      images[shift][part] = numbering.at(numbering[part].from(periods.place(shift)));
  }
  return images;
}

}  // namespace

Translations::Translations(const Lattice& lattice, const Shape& its_periods)
    : periods(its_periods),
      sites(images_of(lattice, periods, &Tiling::sites, lattice.sites())),
      links(images_of(lattice, periods, &Tiling::links, lattice.link_count())),
      plaquettes(images_of(lattice, periods, &Tiling::plaquettes, lattice.plaquette_count())),
      size_(periods.cells()) {
  const auto number_of = [&](const Place& x) { return static_cast<Shift>(periods.number(wrapped(periods, x))); };
  for (int a = 0; a < size_; ++a) {
    inverses_.push_back(number_of(-1 * periods.place(a)));
    for (int b = 0; b < size_; ++b) sums_.push_back(number_of(periods.place(a) + periods.place(b)));
  }
  check_legs(lattice);
}

// Only then does a translation carry each intertwiner along unchanged.
void Translations::check_legs(const Lattice& lattice) const {
  for (const std::vector<int>& images : links) {
    for (int link = 0; link < lattice.link_count(); ++link) {
      const Link& own = lattice.links[link];
      const Link& image = lattice.links[images[link]];
      if (own.leg_at_from != image.leg_at_from || own.leg_at_to != image.leg_at_to)
        throw std::logic_error("a translation changes the order of a site's legs");
    }
  }
}

std::vector<double> Translations::averaged(const std::vector<double>& map, const Images& images) {
  std::vector<double> means(map.size());
  for (const std::vector<int>& own : images) {
    for (std::size_t entry = 0; entry < map.size(); ++entry)
      means[entry] += map[own[entry]] / static_cast<double>(images.size());
  }
  return means;
}

}  // namespace dualym::hamiltonian
