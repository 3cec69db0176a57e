#include "dualym/hamiltonian/exact/block_search.hpp"

#include <algorithm>
#include <iterator>

#include "dualym/hamiltonian/space/homology.hpp"

namespace dualym::hamiltonian {

BlockSearch::BlockSearch(const Lattice& lattice, const Sector& sector, int top, SiteTable& table)
    : lattice_(lattice),
      sector_(sector),
      top_(top),
      table_(table),
      block_{std::vector<int>(lattice.links.size()), std::vector<SiteState>(lattice.legs.size())},
      completed_(lattice.links.size()),
      crossed_(lattice.links.size()) {
  for (int site = 0; site < std::ssize(lattice.legs); ++site) {
    completed_[std::ranges::max(lattice.legs[site])].push_back(site);
    std::size_t choices = 1;
    for (const int link : lattice.legs[site]) choices *= link == kNoLink ? 1 : top + 1;
    known_.emplace_back(choices);
  }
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

void BlockSearch::go_on(std::size_t link, double states, const Visitor& visit) {
  if (link == block_.spins.size()) {
    block_.states = states;
    if (wrong_parities_.none()) visit(block_);
    return;
  }
  const Seams wrong_before = wrong_parities_;
  for (int two_j = 0; two_j <= top_; ++two_j) {
    block_.spins[link] = two_j;
    wrong_parities_ = two_j % 2 == 0 ? wrong_before : wrong_before ^ crossed_[link];
    double product = states;
    for (const int site : completed_[link]) {
      const KnownSite& known = look_up(site);
      block_.sites[site] = known.state;
      product *= known.dimension;
    }
    if (product > 0) go_on(link + 1, product, visit);
  }
  wrong_parities_ = wrong_before;
}

}  // namespace dualym::hamiltonian
