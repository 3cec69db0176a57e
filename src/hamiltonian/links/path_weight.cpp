#include "dualym/hamiltonian/links/path_weight.hpp"

#include <algorithm>
#include <cstdint>
#include <utility>

#include "dualym/hamiltonian/links/trial_state.hpp"

namespace dualym::hamiltonian {
namespace {

std::int32_t end_of(const auto& items) { return static_cast<std::int32_t>(items.size()); }

Stride stride_from(const Lattice& lattice, int site, int link) {
  return {link, lattice.links[link].from == site ? 1.0F : -1.0F};
}

/// A plaquette's other links, in their order from the first site of this one.
std::vector<int> rest_of(const Lattice& lattice, const Plaquette& plaquette, int link) {
  const auto side = std::ranges::find(plaquette.links, link);
  std::vector<int> rest(side + 1, plaquette.links.end());
  rest.insert(rest.end(), plaquette.links.begin(), side);
  if (plaquette.corners[side - plaquette.links.begin()].site == lattice.links[link].from) std::ranges::reverse(rest);
  return rest;
}

}  // namespace

Walk add_walk(const Lattice& lattice, int site, std::span<const int> links, std::vector<Stride>& strides) {
  const std::int32_t first = end_of(strides);
  for (const int link : links) {
    strides.push_back(stride_from(lattice, site, link));
    site = lattice.links[link].other_end(site);
  }
  return {first, end_of(strides)};
}

PathWeight::PathWeight(const Lattice& its_lattice, const Setting& setting, double step)
    : lattice(its_lattice),
      magnetic_(static_cast<float>(2 * setting.magnetic_sign() * setting.x() * setting.unit() * step)) {
  for (const Link& link : lattice.links) steps_.try_emplace(link.factor, link.factor * setting.unit() * step);
  const std::vector<double> trial = trial_factors(lattice, setting);
  for (int link = 0; link < lattice.link_count(); ++link) add_link(link, trial);
  choose_links_to_fetch();
  for (int site = 0; site < lattice.sites(); ++site) add_star(site);
  for (const Plaquette& plaquette : lattice.plaquettes)
    plaquettes_.push_back(add_walk(lattice, plaquette.corners.front().site, plaquette.links, strides_));
}

void PathWeight::add_link(int link, const std::vector<double>& trial) {
  const Link& own = lattice.links[link];
  const std::int32_t first = end_of(staples_);
  for (const int plaquette : lattice.plaquettes_of_links[link]) {
    const std::vector<int> rest = rest_of(lattice, lattice.plaquettes[plaquette], link);
    staples_.push_back({add_walk(lattice, own.from, rest, strides_), static_cast<float>(trial[plaquette])});
  }
  links_.push_back({own.from, own.to, first, end_of(staples_), step_of(link).coupling()});
}

// A small lattice stays in the cache, and has none.
void PathWeight::choose_links_to_fetch() {
  constexpr int kLinksInTheCache = 128;
  constexpr int kSmallLattice = 4 * kLinksInTheCache;
  if (lattice.link_count() <= kSmallLattice) return;
  std::vector<int> last_uses(links_.size(), -kLinksInTheCache);
  for (int link = 1; link < lattice.link_count(); ++link) {
    PathLink& before = links_[link - 1];
    for (const int plaquette : lattice.plaquettes_of_links[link]) {
      for (const int other : lattice.plaquettes[plaquette].links) {
        const bool is_cold = link - std::exchange(last_uses[other], link) >= kLinksInTheCache;
        if (is_cold && before.fetched_count < kMostFetched) before.fetched[before.fetched_count++] = other;
      }
    }
  }
}

void PathWeight::add_star(int site) {
  const std::int32_t first = end_of(strides_);
  for (const int link : lattice.legs[site]) {
    if (link != kNoLink) strides_.push_back(stride_from(lattice, site, link));
  }
  stars_.push_back({first, end_of(strides_)});
}

PathTables PathWeight::tables() const {
  return {strides_.data(), staples_.data(), links_.data(),       stars_.data(), plaquettes_.data(),
          end_of(links_),  end_of(stars_),  end_of(plaquettes_), magnetic_};
}

}  // namespace dualym::hamiltonian
