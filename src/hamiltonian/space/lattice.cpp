#include "dualym/hamiltonian/space/lattice.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <iterator>
#include <map>
#include <utility>

namespace dualym::hamiltonian {

int Shape::plaquettes() const {
  int count = 0;
  for (int mu = 0; mu < dimensions; ++mu) {
    for (int nu = mu + 1; nu < dimensions; ++nu) count += links_along(mu) * links_along(nu) * extents[3 - mu - nu];
  }
  return count;
}

Lattice::Lattice(const Shape& its_shape) : shape(its_shape) {
  add_links();
  add_plaquettes();
  if (shape.dimensions == 3) add_cubes();
  add_strips();
}

std::optional<int> Lattice::ahead(int site, int mu) const {
  Place x = shape.place(site);
  if (mu >= shape.dimensions || x[mu] >= shape.links_along(mu)) return {};
  x[mu] = (x[mu] + 1) % shape.extents[mu];
  return shape.number(x);
}

void Lattice::add_links() {
  legs.assign(shape.sites(), {kNoLink, kNoLink, kNoLink, kNoLink, kNoLink, kNoLink});
  for (int site = 0; site < shape.sites(); ++site) {
    for (int mu = 0; mu < shape.dimensions; ++mu) {
      const std::optional<int> next = ahead(site, mu);
      if (!next) continue;
      legs[site][2 * mu] = legs[*next][2 * mu + 1] = static_cast<int>(links.size());
      links.push_back({site, *next, mu});
    }
  }
}

void Lattice::add_plaquettes() {
  std::map<std::pair<int, int>, Surface> wrapped;  // by the direction across them, and their place along it
  for (int site = 0; site < shape.sites(); ++site) {
    for (const auto& [mu, nu] : {std::pair{0, 1}, {0, 2}, {1, 2}}) {
      if (link_from(site, mu) == kNoLink || link_from(site, nu) == kNoLink) continue;
      const int right = links[link_from(site, mu)].to;
      const int above = links[link_from(site, nu)].to;
      const int opposite = links[link_from(right, nu)].to;
      const int across = 3 - mu - nu;
      if (shape.periodic[mu] && shape.periodic[nu])
        wrapped[{across, shape.place(site)[across]}].push_back(static_cast<int>(plaquettes.size()));
      plaquettes.push_back({{link_from(site, mu), link_from(right, nu), link_from(above, mu), link_from(site, nu)},
                            {Corner{site, 2 * nu, 2 * mu},
                             {right, 2 * mu + 1, 2 * nu},
                             {opposite, 2 * nu + 1, 2 * mu + 1},
                             {above, 2 * mu, 2 * nu + 1}}});
    }
  }
  for (const auto& [where, plane] : wrapped) planes.push_back(plane);
}

void Lattice::add_cubes() {
  std::map<std::pair<int, int>, int> faces;  // by their lowest corner, and the direction across them
  for (int number = 0; number < std::ssize(plaquettes); ++number) {
    const Corner& lowest = plaquettes[number].corners[0];
    faces[{lowest.site, 3 - lowest.in / 2 - lowest.out / 2}] = number;
  }
  for (int site = 0; site < shape.sites(); ++site) {
    if (!ahead(site, 0) || !ahead(site, 1) || !ahead(site, 2)) continue;
    Surface& cube = cubes.emplace_back();
    for (int across = 0; across < 3; ++across)
      cube.insert(cube.end(), {faces.at({site, across}), faces.at({links[link_from(site, across)].to, across})});
  }
}

void Lattice::add_strips() {
  using Plane = std::array<int, 3>;  // the directions along and across a strip, and the place in the third
  std::map<Plane, std::map<int, Strip>> found;
  for (int number = 0; number < std::ssize(plaquettes); ++number) {
    const auto& [own_links, corners] = plaquettes[number];
    const Place x = shape.place(corners[0].site);
    for (const int side : {0, 1}) {
      const int along = links[own_links[side]].mu;
      const int across = links[own_links[1 - side]].mu;
      if (!shape.periodic[along]) continue;
      Strip& strip = found[{along, across, x[3 - along - across]}][x[across]];
      strip.along = along;
      strip.faces.push_back(number);
      strip.sides.insert(strip.sides.end(), {own_links[side], own_links[side + 2]});
    }
  }
  for (auto& [plane, in_order] : found) {
    Belt belt;
    for (auto& [place, strip] : in_order) {
      belt.push_back(static_cast<int>(strips.size()));
      strips.push_back(std::move(strip));
    }
    if (shape.periodic[plane[1]]) belts.push_back(std::move(belt));
  }
}

std::string Lattice::site_label(int site) const {
  const Place x = shape.place(site);
  return fmt::format("{}_", fmt::join(x.begin(), x.begin() + shape.dimensions, "_"));
}

std::string Lattice::link_label(int link) const { return site_label(links[link].from) + kDirections[links[link].mu]; }

std::string Lattice::plaquette_label(int plaquette) const {
  const Corner& lowest = plaquettes[plaquette].corners[0];
  return site_label(lowest.site) + kDirections[lowest.out / 2] + kDirections[lowest.in / 2];
}

}  // namespace dualym::hamiltonian
