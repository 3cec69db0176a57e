// The states of one sector: a spin on each link, and an intertwiner at each site.
#pragma once

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dualym/hamiltonian/exact/bases/sector_size.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// States go in blocks that share their spins. Blocks are in rising order of the spins, with the last link running
/// fastest. Within a block, the intertwiner of site 0 runs fastest.
class Basis {
 public:
  using Index = std::uint32_t;

  Basis(const Lattice& its_lattice, const Sector& sector, int its_top, const SectorSize& size, SiteTable& its_table);

  /// Whether the spins of so many links fit in a block's key.
  static bool can_number(const Lattice& lattice, int top);
  static double memory_bytes(const Lattice& lattice, const SectorSize& size);

  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] std::size_t blocks() const { return keys_.size(); }
  /// The first state of a block, or with blocks() their number.
  [[nodiscard]] Index start(std::size_t block) const { return starts_[block]; }
  [[nodiscard]] std::span<const SiteState> sites(std::size_t block) const {
    return std::span(sites_).subspan(block * lattice.legs.size(), lattice.legs.size());
  }
  /// Twice that of a link.
  [[nodiscard]] int spin(std::size_t block, int link) const {
    return table->legs(sites(block)[lattice.links[link].from])[lattice.links[link].leg_at_from];
  }

  /// The block whose spins differ by these steps on a plaquette's links, if it has any state. They must
  /// stay within the cut-off.
  [[nodiscard]] std::optional<std::size_t> after(std::size_t block, const Plaquette& plaquette, Steps steps) const;

  const Lattice& lattice;
  int top;
  SiteTable* table;

 private:
  /// The spins, as the digits of one number.
  using Key = boost::multiprecision::uint128_t;

  void sort_blocks();

  std::vector<Key> units_;  ///< by link
  std::vector<Key> keys_;
  std::vector<Index> starts_{0};
  std::vector<SiteState> sites_;
};

}  // namespace dualym::hamiltonian
