#include "dualym/hamiltonian/space/embedding.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <iterator>

#include "dualym/engine/support/errors.hpp"

namespace dualym::hamiltonian {
namespace {

/// The link that a plaquette has at a site, beside the one given.
int next_link(const Lattice& lattice, int plaquette, int site, int link) {
  const Corner& corner = *std::ranges::find(lattice.plaquettes[plaquette].corners, site, &Corner::site);
  const int in = lattice.legs[site][corner.in];
  return in == link ? lattice.legs[site][corner.out] : in;
}

/// One on an edge, if there is any.
int first_link(const Lattice& lattice, int site) {
  return std::ranges::min(lattice.legs[site], {}, [&](int link) {
    return link == kNoLink ? std::ssize(lattice.plaquettes) + 1 : std::ssize(lattice.plaquettes_of_links[link]);
  });
}

/// From link to link through the plaquettes between them, for as long as that leads to a new one. Of two ways round it
/// takes that to the lower leg, so that a translation takes a site's order to that of its image.
std::vector<int> fan_at(const Lattice& lattice, int site) {
  std::vector<int> fan{first_link(lattice, site)};
  const auto comes_next = [&](int link) {
    const auto leads_there = [&](int plaquette) { return next_link(lattice, plaquette, site, fan.back()) == link; };
    return std::ranges::count(fan, link) == 0 &&
           std::ranges::any_of(lattice.plaquettes_of_links[fan.back()], leads_there);
  };
  const auto& legs = lattice.legs[site];
  for (const auto* next = std::ranges::find_if(legs, comes_next); next != legs.end();
       next = std::ranges::find_if(legs, comes_next))
    fan.push_back(*next);
  return fan;
}

}  // namespace

std::vector<std::array<int, 2>> legs_round_the_sites(const Lattice& lattice) {
  for (int link = 0; link < lattice.link_count(); ++link) {
    if (const std::size_t faces = lattice.plaquettes_of_links[link].size(); faces > 2)
      throw InputError(fmt::format("link {} is in {} plaquettes", lattice.link_label(link), faces));
  }
  std::vector<std::array<int, 2>> legs(lattice.links.size());
  for (int site = 0; site < lattice.sites(); ++site) {
    const std::vector<int> fan = fan_at(lattice, site);
    if (std::ssize(fan) < lattice.legs_at(site))
      throw InputError(fmt::format("at site {}, plaquettes meet that no link there joins", site));
    for (int leg = 0; leg < std::ssize(fan); ++leg) legs[fan[leg]][lattice.links[fan[leg]].from == site ? 0 : 1] = leg;
  }
  return legs;
}

}  // namespace dualym::hamiltonian
