// Finds the blocks of a sector: the ways to give each link a spin that leave every site an intertwiner.
#pragma once

#include <bitset>
#include <cstddef>
#include <functional>
#include <set>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// Gives each link in turn every spin, and turns back at a site that has no intertwiner.
class BlockSearch {
 public:
  struct Block {
    std::vector<int> spins;  ///< twice that of each link
    std::vector<SiteState> sites;
    double states = 0;
  };
  using Visitor = std::function<void(const Block&)>;

  BlockSearch(const Lattice& lattice, const Sector& sector, int top, SiteTable& table);

  /// On a regular lattice, they come in rising order of the spins, with the last link running fastest.
  void visit_all(const Visitor& visit) { go_on(0, 1, visit); }
  /// All that it has tried, with those that have no intertwiner.
  [[nodiscard]] std::set<SiteState> site_states() const;

 private:
  /// A bit for each. A lattice that can be solved has fewer links than this.
  using Seams = std::bitset<128>;

  struct KnownSite {
    SiteState state = 0;
    int dimension = -1;  ///< until it is first met
  };

  void go_on(std::size_t depth, double states, const Visitor& visit);
  const KnownSite& look_up(int site);

  const Lattice& lattice_;
  const Sector& sector_;
  int top_;
  SiteTable& table_;
  Block block_;
  std::vector<int> order_;                     ///< of the links
  std::vector<std::vector<int>> completed_;    ///< by depth, the sites of which that link is the last
  std::vector<std::vector<KnownSite>> known_;  ///< by site, and by the spins of its links as the digits of a number
  std::vector<Seams> crossed_;                 ///< by link, those that it is in
  Seams wrong_parities_;                       ///< those whose parity is not yet the sector's
};

}  // namespace dualym::hamiltonian
