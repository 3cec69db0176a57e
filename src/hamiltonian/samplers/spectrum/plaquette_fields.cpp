#include "dualym/hamiltonian/samplers/spectrum/plaquette_fields.hpp"

#include <algorithm>
#include <iterator>

namespace dualym::hamiltonian {

std::vector<PlaquetteField> PlaquetteFields::of(const Model& model) {
  using enum PlaquetteField;
  if (Sides::exist(model.lattice(), model.sector())) return {kArea, kPerimeter, kLoop, kCorners, kAreaOfLoops};
  return {kLoop, kPerimeter, kCorners};
}

std::string PlaquetteFields::name_of(PlaquetteField field) {
  return std::array{"area", "perimeter", "Q", "corners", "area-Q"}[static_cast<int>(field)];
}

PlaquetteFields::PlaquetteFields(const Model& model)
    : lattice_(model.lattice()), areas_(lattice_.plaquettes.size()), values_(areas_.size()) {
  if (Sides::exist(lattice_, model.sector())) sides_.emplace(lattice_);
}

// A closed surface has no outside, so the smaller part counts, and of two equal parts each counts half.
const std::vector<double>& PlaquetteFields::areas(const std::vector<int>& spins) {
  if (!sides_) return areas_;
  const std::span<const std::uint8_t> sides = sides_->inside(spins);
  const std::ptrdiff_t excess = sides_->has_an_outside() ? -1 : 2 * std::ranges::count(sides, 1) - std::ssize(sides);
  const double of_the_inside = excess == 0 ? 0.5 : static_cast<double>(excess < 0);
  const std::array by_side{1 - of_the_inside, of_the_inside};
  std::ranges::transform(sides, areas_.begin(), [&](std::uint8_t side) { return by_side[side]; });
  return areas_;
}

void PlaquetteFields::take(const std::vector<int>& spins) {
  const std::vector<double>& inside = areas(spins);
  for (std::size_t plaquette = 0; plaquette < values_.size(); ++plaquette) {
    const std::vector<int>& links = lattice_.plaquettes[plaquette].links;
    double perimeter = 0;
    double loop = 1;
    double corners = 0;
    double before = casimir(spins[links.back()]);
    for (const int link : links) {
      const double own = casimir(spins[link]);
      perimeter += own;
      loop *= own;
      corners += before * own;
      before = own;
    }
    values_[plaquette] = {inside[plaquette], perimeter, loop, corners, inside[plaquette] * loop};
  }
}

}  // namespace dualym::hamiltonian
