// The states of one sector: a spin on each link, and an intertwiner at each site.
#pragma once

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"
#include "dualym/hamiltonian/space/site_table.hpp"

namespace dualym::hamiltonian {

/// A sector has more states than were allowed for.
class TooManyStates : public std::runtime_error {
 public:
  TooManyStates() : std::runtime_error("too many states") {}
};

/// States go in blocks that share their spins. Blocks are in rising order of the spins, with the last link running
/// fastest. Within a block, the intertwiner of site 0 runs fastest.
class Basis {
 public:
  using Index = std::uint32_t;

  /// Throws TooManyStates, and does so at once unless it is a close call.
  Basis(const Lattice& its_lattice, const Sector& sector, int its_top, double most_states, SiteTable& its_table);

  [[nodiscard]] Index size() const { return starts_.back(); }
  [[nodiscard]] std::size_t blocks() const { return keys_.size(); }
  /// The first state of a block, or with blocks() their number.
  [[nodiscard]] Index start(std::size_t block) const { return starts_[block]; }
  [[nodiscard]] std::span<const SiteState> sites(std::size_t block) const {
    return std::span(sites_).subspan(block * lattice.legs.size(), lattice.legs.size());
  }
  /// Twice that of a link.
  [[nodiscard]] int spin(std::size_t block, int link) const {
    return table->legs(sites(block)[lattice.links[link].from])[2 * lattice.links[link].mu];
  }

  /// The block whose spins differ by these steps on a plaquette's links, if it has any state.
  [[nodiscard]] std::optional<std::size_t> after(std::size_t block, const Plaquette& plaquette,
                                                 const std::array<int, 4>& steps) const;

  const Lattice& lattice;
  int top;
  SiteTable* table;

 private:
  /// The spins, as the digits of one number.
  using Key = boost::multiprecision::uint128_t;
  class Search;

  std::vector<Key> units_;  ///< by link
  std::vector<Key> keys_;
  std::vector<Index> starts_{0};
  std::vector<SiteState> sites_;
};

}  // namespace dualym::hamiltonian
