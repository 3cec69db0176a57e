// Finds the blocks of a sector: the ways to give each link a spin that leave every site an intertwiner.
#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <vector>

#include "dualym/hamiltonian/exact/bases/translations.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// Gives each link in turn every spin, and turns back at a site that has no intertwiner. Of the blocks that
/// translations take into one another it finds the first, and turns back as soon as one of them is seen to come
/// earlier.
class BlockSearch {
 public:
  struct Block {
    std::vector<int> spins;  ///< twice that of each link
    std::vector<SiteState> sites;
    double states = 0;
    Shifts stabilizer = 1;  ///< the translations that keep its spins
  };
  using Visitor = std::function<void(const Block&)>;

  BlockSearch(const Lattice& lattice, const Sector& sector, int top, SiteTable& table,
              const Translations& translations);

  /// With translations, they come in rising order of the spins, with the last link running fastest.
  void visit_all(const Visitor& visit) { go_on(0, 1, translations_.all(), visit); }
  /// Goes down one random way, by Knuth's method. The mean of its results is the number of the sector's states.
  double probe(std::uint32_t number);
  /// Where the last probe ended, unless its result was 0.
  [[nodiscard]] const Block& block() const { return block_; }
  /// All that it has tried, with those that have no intertwiner.
  [[nodiscard]] std::set<SiteState> site_states() const;

 private:
  /// A bit for each. A lattice that can be solved has fewer links than this.
  using Seams = std::bitset<128>;

  struct KnownSite {
    SiteState state = 0;
    int dimension = -1;  ///< until it is first met
  };

  void add_seams();
  /// `tied` has the translations whose images are not yet known to come later.
  void go_on(std::size_t depth, double states, Shifts tied, const Visitor& visit);
  /// Returns the number of intertwiners of the sites that it completes, or 0 if it leaves the sector.
  double set_spin(std::size_t depth, int two_j);
  /// Nothing if an image comes earlier.
  [[nodiscard]] std::optional<Shifts> still_tied(int last_link, Shifts tied) const;
  const KnownSite& look_up(int site);

  const Lattice& lattice_;
  const Sector& sector_;
  int top_;
  SiteTable& table_;
  const Translations& translations_;
  Block block_;
  std::vector<int> order_;                     ///< of the links
  std::vector<std::vector<int>> completed_;    ///< by depth, the sites of which that link is the last
  std::vector<std::vector<KnownSite>> known_;  ///< by site, and by the spins of its links as the digits of a number
  std::vector<Seams> crossed_;                 ///< by link, those that it is in
  std::vector<Seams> closed_;                  ///< by depth, those of which that link is the last
  std::vector<Seams> wrong_parities_;          ///< before each depth, those whose parity is not yet the sector's
  std::vector<Shifts> comparable_;             ///< by link, the translations that take the first link no further
};

}  // namespace dualym::hamiltonian
