#include "dualym/hamiltonian/space/sector.hpp"

#include <algorithm>
#include <utility>

#include "dualym/hamiltonian/space/paths.hpp"
#include "dualym/hamiltonian/space/rows.hpp"

namespace dualym::hamiltonian {
namespace {

/// 0, 1/2, 1/4, 3/4 and so on: each lies as far as can be from those before it (van der Corput's sequence).
double spread_fraction(int number) { return number == 0 ? 0 : (number % 2 + spread_fraction(number / 2)) / 2; }

/// A site that lies further along the box's diagonal by that fraction.
int site_beyond(const Tiling& tiling, int site, int number) {
  Part there = tiling.sites[site];
  for (int mu = 0; mu < tiling.box.dimensions; ++mu) {
    const int extent = tiling.box.extents[mu];
    there.cell[mu] = (there.cell[mu] + static_cast<int>(spread_fraction(number) * extent)) % extent;
  }
  return tiling.sites.find(there).value_or(site);
}

Path loop_through(const Lattice& lattice, int site, unsigned windings) {
  return shortest_path(lattice, site, site, windings);
}

}  // namespace

Sector::Sector(const Lattice& lattice, std::vector<Charge> its_charges, unsigned its_windings)
    : charges(std::move(its_charges)), windings(its_windings) {
  if (ends() || windings != 0) string = shortest_string(lattice, *this, 0);
  survey(lattice);
}

Sector::Sector(const Lattice& lattice, std::vector<Charge> its_charges, std::vector<int> odd_links)
    : charges(std::move(its_charges)), windings(windings_of(lattice, odd_links)), string(std::move(odd_links)) {
  if (lattice.tiling) string = shortest_string(lattice, *this, 0);
  survey(lattice);
}

// Where a regular lattice has corners, they lead to every shortest string.
void Sector::survey(const Lattice& lattice) {
  const auto is_beside = [&](std::span<const int> loop) {
    return is_half_covered(lattice, loop, [&](int link) { return std::ranges::binary_search(string, link); });
  };
  for (const int link : string) {
    for (const int face : lattice.plaquettes_of_links[link]) {
      has_corners = has_corners || is_beside(lattice.plaquettes[face].links);
      for (const Strip& pair : pairs_with(lattice, face)) has_bends = has_bends || is_beside(pair.sides);
    }
  }
  has_bends = (has_bends && !(has_corners && lattice.tiling)) || has_higher_charges();
  for (const Charge& charge : charges) screening_links_ += charge.two_j / 2 * lattice.plaquettes.front().length();
}

int Sector::charge_at(int site) const {
  const auto found = std::ranges::find(charges, site, &Charge::site);
  return found == charges.end() ? 0 : found->two_j;
}

std::optional<std::array<int, 2>> Sector::ends() const {
  std::vector<int> sites;
  for (const Charge& charge : charges) {
    if (charge.two_j % 2 == 1) sites.push_back(charge.site);
  }
  return sites.empty() ? std::nullopt : std::optional(std::array{sites.at(0), sites.at(1)});
}

bool Sector::has_higher_charges() const {
  return std::ranges::any_of(charges, [](const Charge& charge) { return charge.two_j > 1; });
}

unsigned windings_beside(const Lattice& lattice, const std::array<int, 2>& ends, unsigned windings) {
  for (int mu = 0; mu < 3 && lattice.tiling; ++mu) {
    if (lattice.tiling->sites[ends[0]].cell[mu] != lattice.tiling->sites[ends[1]].cell[mu]) windings &= ~(1U << mu);
  }
  return windings;
}

// At strong coupling a chain that began with a longer string might never find the shortest. A winding may be a loop
// of its own, or a part of the string between the charges.
std::vector<int> shortest_string(const Lattice& lattice, const Sector& sector, int number) {
  const Tiling& tiling = lattice.tiling.value();
  const std::optional<std::array<int, 2>> ends = sector.ends();
  if (!ends) return odd_ones(loop_through(lattice, site_beyond(tiling, 0, number), sector.windings));
  const auto path = [&](unsigned windings) {
    return shortest_path(lattice, (*ends)[number % 2], (*ends)[1 - number % 2], windings);
  };
  const unsigned beside = windings_beside(lattice, *ends, sector.windings);
  const Path whole = path(sector.windings);
  Path apart = path(sector.windings ^ beside);
  const Path loop = loop_through(lattice, site_beyond(tiling, (*ends)[0], number), beside);
  apart.insert(apart.end(), loop.begin(), loop.end());
  return odd_ones(apart.size() <= whole.size() ? apart : whole);
}

std::string windings_in_words(unsigned windings) {
  std::string text;
  for (int mu = 0; mu < 3; ++mu) {
    if ((windings >> mu & 1) != 0) text += std::string(text.empty() ? "" : ",") + kDirections[mu];
  }
  return text;
}

}  // namespace dualym::hamiltonian
