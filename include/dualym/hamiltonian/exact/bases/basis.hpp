// The states of one sector: a spin on each link, and an intertwiner at each site.
//
// Of the states that translations take into one another it keeps the first. At the momentum k, a translation by x
// multiplies a wave function by exp(i k x), so the kept states tell it all. A vector holds its values there, each times
// the root of the number of that state's images.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "dualym/hamiltonian/exact/bases/block_search.hpp"
#include "dualym/hamiltonian/exact/bases/sector_size.hpp"
#include "dualym/hamiltonian/exact/bases/translations.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// States go in blocks that share their spins. Blocks are in rising order of the spins, with the last link running
/// fastest. A state's place in its block counts the intertwiners, with that of site 0 running fastest.
class Basis {
 public:
  using Index = std::uint32_t;
  /// The spins, as the digits of one number.
  using Key = __uint128_t;

  /// The kept state that stands for some other.
  struct Kept {
    Index state;
    Shift shift = 0;            ///< takes the other to it
    std::uint8_t symmetry = 1;  ///< the number of translations that keep it
  };
  /// Where the places of a block lead. If a translation keeps its spins, it is folded, and only some of them are kept.
  struct Address {
    Index first;
    bool is_folded;
  };
  struct SymmetricState {
    Index state;
    Shifts stabilizer;
  };

  Basis(const Lattice& its_lattice, const Sector& sector, const Shape& periods, int its_top, const SectorSize& size,
        SiteTable& its_table);

  /// Whether the spins of so many links fit in a block's key.
  static bool can_number(const Lattice& lattice, int top);
  static double memory_bytes(const Lattice& lattice, const SectorSize& size);

  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] std::size_t blocks() const { return keys_.size(); }
  /// The first kept state of a block, or with blocks() their number.
  [[nodiscard]] Index start(std::size_t block) const { return starts_[block]; }
  [[nodiscard]] std::span<const SiteState> sites(std::size_t block) const {
    return std::span(sites_).subspan(block * lattice.legs.size(), lattice.legs.size());
  }
  /// Twice that of a link.
  [[nodiscard]] int spin(std::size_t block, int link) const {
    return table->legs(sites(block)[lattice.links[link].from])[lattice.links[link].leg_at_from];
  }
  [[nodiscard]] std::vector<int> spins(std::size_t block) const;

  /// What twice a link's spin is multiplied by in a key.
  [[nodiscard]] Key unit(int link) const { return units_[link]; }
  /// The key must be that of a kept block.
  [[nodiscard]] std::size_t block_with(Key key) const;

  [[nodiscard]] Address address(std::size_t block) const {
    return first_folds_[block] == kNotFolded ? Address{starts_[block], false} : Address{first_folds_[block], true};
  }
  [[nodiscard]] Kept kept_for(Address address, Index place) const {
    return address.is_folded ? folds_[address.first + place] : Kept{address.first + place};
  }
  /// The kept states that a translation keeps.
  [[nodiscard]] const std::vector<SymmetricState>& symmetric_states() const { return symmetric_states_; }

  const Lattice& lattice;
  const Translations translations;
  int top;
  SiteTable* table;

 private:
  static constexpr Index kNotFolded = std::numeric_limits<Index>::max();

  void add_block(const BlockSearch::Block& block);
  /// Returns the number of states that it keeps.
  Index fold(const BlockSearch::Block& block);
  void sort_blocks();

  std::vector<Key> units_;  ///< by link
  std::vector<Key> keys_;
  std::vector<Index> starts_{0};
  std::vector<SiteState> sites_;
  std::vector<Index> first_folds_;  ///< by block
  std::vector<Kept> folds_;         ///< for each place of each folded block
  std::vector<SymmetricState> symmetric_states_;
};

}  // namespace dualym::hamiltonian
