#include "dualym/hamiltonian/exact/bases/block_search.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/space/homology.hpp"

namespace dualym::hamiltonian {
namespace {

/// Each site in turn gets all its links, and the next is one that lacks the fewest. In a lattice's own order, the
/// search might try every spin on most links before it met a site that rules any out.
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

std::vector<int> order_of_the_links(const Lattice& lattice, const Translations& translations) {
  if (translations.size() == 1) return links_site_by_site(lattice);
  std::vector<int> order(lattice.links.size());
  std::iota(order.begin(), order.end(), 0);
  return order;
}

}  // namespace

BlockSearch::BlockSearch(const Lattice& lattice, const Sector& sector, int top, SiteTable& table,
                         const Translations& translations)
    : lattice_(lattice),
      sector_(sector),
      top_(top),
      table_(table),
      translations_(translations),
      block_{std::vector<int>(lattice.links.size()), std::vector<SiteState>(lattice.legs.size())},
      order_(order_of_the_links(lattice, translations)),
      completed_(lattice.links.size()),
      crossed_(lattice.links.size()),
      closed_(lattice.links.size()),
      wrong_parities_(lattice.links.size() + 1),
      comparable_(lattice.links.size()) {
  for (int site = 0; site < std::ssize(lattice.legs); ++site) {
    const auto last = std::ranges::find_first_of(order_.rbegin(), order_.rend(), lattice.legs[site].begin(),
                                                 lattice.legs[site].end());
    completed_[order_.rend() - last - 1].push_back(site);
    std::size_t choices = 1;
    for (const int link : lattice.legs[site]) choices *= link == kNoLink ? 1 : top + 1;
    known_.emplace_back(choices);
  }
  for (int shift = 1; shift < translations.size(); ++shift) {
    for (int link = translations.links[shift][0]; link < lattice.link_count(); ++link)
      comparable_[link] |= Shifts{1} << shift;
  }
  if (!sector.has_every_winding) add_seams();
}

void BlockSearch::add_seams() {
  const std::vector<std::vector<int>> seams = seams_of(lattice_);
  for (std::size_t seam = 0; seam < seams.size(); ++seam) {
    for (const int link : seams[seam]) crossed_[link].set(seam);
    const auto last =
        std::ranges::find_first_of(order_.rbegin(), order_.rend(), seams[seam].begin(), seams[seam].end());
    closed_[order_.rend() - last - 1].set(seam);
  }
  for (const int link : sector_.string) wrong_parities_[0] ^= crossed_[link];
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

double BlockSearch::set_spin(std::size_t depth, int two_j) {
  const int link = order_[depth];
  block_.spins[link] = two_j;
  Seams& wrong = wrong_parities_[depth + 1] = wrong_parities_[depth];
  if (two_j % 2 == 1) wrong ^= crossed_[link];
  if ((wrong & closed_[depth]).any()) return 0;
  double product = 1;
  for (const int site : completed_[depth]) {
    const KnownSite& known = look_up(site);
    block_.sites[site] = known.state;
    product *= known.dimension;
  }
  return product;
}

// A lattice that has translations takes its links in their own order.
std::optional<Shifts> BlockSearch::still_tied(int last_link, Shifts tied) const {
  bool comes_first = true;
  for_each_shift(tied & comparable_[last_link], [&](Shift shift) {
    const std::vector<int>& images = translations_.links[shift];
    int excess = 0;
    for (int link = 0; excess == 0 && link <= last_link && images[link] <= last_link; ++link)
      excess = block_.spins[images[link]] - block_.spins[link];
    if (excess > 0) tied &= ~(Shifts{1} << shift);
    if (excess < 0) comes_first = false;
  });
  return comes_first ? std::optional(tied) : std::nullopt;
}

void BlockSearch::go_on(std::size_t depth, double states, Shifts tied, const Visitor& visit) {
  if (depth == order_.size()) {
    block_.states = states;
    block_.stabilizer = tied;
    return visit(block_);
  }
  for (int two_j = 0; two_j <= top_; ++two_j) {
    const double factor = set_spin(depth, two_j);
    if (factor == 0) continue;
    if (const std::optional<Shifts> left = still_tied(order_[depth], tied))
      go_on(depth + 1, states * factor, *left, visit);
  }
}

double BlockSearch::probe(std::uint32_t number) {
  double states = 1;
  block_.states = 1;
  std::vector<double> sums(top_ + 1);
  for (std::size_t depth = 0; depth < order_.size(); ++depth) {
    for (int two_j = 0; two_j <= top_; ++two_j)
      sums[two_j] = (two_j == 0 ? 0 : sums[two_j - 1]) + set_spin(depth, two_j);
    if (sums.back() == 0) return 0;
    const double drawn = sums.back() * uniform(philox({}, number, static_cast<std::uint32_t>(depth))[0]);
    block_.states *= set_spin(depth, static_cast<int>(std::ranges::lower_bound(sums, drawn) - sums.begin()));
    states *= sums.back();
  }
  return states;
}

}  // namespace dualym::hamiltonian
