#include "dualym/hamiltonian/exact/bases/block_search.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "dualym/hamiltonian/space/homology.hpp"

namespace dualym::hamiltonian {
namespace {

/// Each site in turn gets all its links, and the next is one that lacks the fewest. In a graph's own order, the search
/// might try every spin on most links before it met a site that rules any out.
std::vector<int> links_site_by_site(const Lattice& lattice) {
  std::vector<int> order;
  const auto is_open = [&](int link) { return link != kNoLink && std::ranges::count(order, link) == 0; };
  const auto rank = [&](const auto& legs) {
    const auto open = std::ranges::count_if(legs, is_open);
    return std::pair{open == 0, open};
  };
  while (std::ssize(order) < lattice.link_count()) {
    for (const int link : *std::ranges::min_element(lattice.legs, {}, rank)) {
      if (is_open(link)) order.push_back(link);
    }
  }
  return order;
}

std::vector<int> order_of_the_links(const Lattice& lattice) {
  if (!lattice.tiling) return links_site_by_site(lattice);
  std::vector<int> order(lattice.links.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

}  // namespace

BlockSearch::BlockSearch(const Lattice& lattice, const Sector& sector, int top, SiteTable& table)
    : lattice_(lattice),
      sector_(sector),
      top_(top),
      table_(table),
      block_{std::vector<int>(lattice.links.size()), std::vector<SiteState>(lattice.legs.size())},
      order_(order_of_the_links(lattice)),
      completed_(lattice.links.size()),
      crossed_(lattice.links.size()) {
  for (int site = 0; site < std::ssize(lattice.legs); ++site) {
    const auto last = std::ranges::find_first_of(order_.rbegin(), order_.rend(), lattice.legs[site].begin(),
                                                 lattice.legs[site].end());
    completed_[order_.rend() - last - 1].push_back(site);
    std::size_t choices = 1;
    for (const int link : lattice.legs[site]) choices *= link == kNoLink ? 1 : top + 1;
    known_.emplace_back(choices);
  }
  if (sector.has_every_winding) return;
  const std::vector<std::vector<int>> seams = seams_of(lattice);
  for (std::size_t seam = 0; seam < seams.size(); ++seam) {
    for (const int link : seams[seam]) crossed_[link].set(seam);
  }
  for (const int link : sector.string) wrong_parities_ ^= crossed_[link];
}

std::set<SiteState> BlockSearch::site_states() const {
  std::set<SiteState> states;
  for (const std::vector<KnownSite>& of_a_site : known_) {
    for (const KnownSite& known : of_a_site) {
      if (known.dimension >= 0) states.insert(known.state);
    }
  }
  return states;
}

const BlockSearch::KnownSite& BlockSearch::look_up(int site) {
  std::size_t number = 0;
  for (const int link : lattice_.legs[site]) {
    if (link != kNoLink) number = number * (top_ + 1) + block_.spins[link];
  }
  KnownSite& known = known_[site][number];
  if (known.dimension < 0) {
    known.state = state_at(lattice_, sector_, block_.spins, site, table_);
    known.dimension = table_.dimension(known.state);
  }
  return known;
}

void BlockSearch::go_on(std::size_t depth, double states, const Visitor& visit) {
  if (depth == order_.size()) {
    block_.states = states;
    if (wrong_parities_.none()) visit(block_);
    return;
  }
  const int link = order_[depth];
  const Seams wrong_before = wrong_parities_;
  for (int two_j = 0; two_j <= top_; ++two_j) {
    block_.spins[link] = two_j;
    wrong_parities_ = two_j % 2 == 0 ? wrong_before : wrong_before ^ crossed_[link];
    double product = states;
    for (const int site : completed_[depth]) {
      const KnownSite& known = look_up(site);
      block_.sites[site] = known.state;
      product *= known.dimension;
    }
    if (product > 0) go_on(depth + 1, product, visit);
  }
  wrong_parities_ = wrong_before;
}

}  // namespace dualym::hamiltonian
