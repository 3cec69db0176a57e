#include "dualym/hamiltonian/exact/bases/basis.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "dualym/hamiltonian/exact/bases/block_search.hpp"

namespace dualym::hamiltonian {

Basis::Basis(const Lattice& its_lattice, const Sector& sector, int its_top, const SectorSize& size,
             SiteTable& its_table)
    : lattice(its_lattice), top(its_top), table(&its_table), units_(lattice.links.size()) {
  Key unit = 1;
  for (std::size_t link = units_.size(); link-- > 0; unit *= top + 1) units_[link] = unit;
  const auto count = static_cast<std::size_t>(size.blocks);
  keys_.reserve(count);
  starts_.reserve(count + 1);
  sites_.reserve(count * lattice.legs.size());
  BlockSearch(lattice, sector, top, *table).visit_all([&](const BlockSearch::Block& block) {
    Key& key = keys_.emplace_back(0);
    for (std::size_t link = 0; link < units_.size(); ++link)
      key += units_[link] * static_cast<unsigned>(block.spins[link]);
    starts_.push_back(starts_.back() + static_cast<Index>(block.states));
    sites_.insert(sites_.end(), block.sites.begin(), block.sites.end());
  });
  if (!std::ranges::is_sorted(keys_)) sort_blocks();
}

void Basis::sort_blocks() {
  std::vector<Index> order(blocks());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index block) -> const Key& { return keys_[block]; });
  std::vector<Index> sorted_starts{0};
  std::vector<SiteState> sorted_sites;
  sorted_starts.reserve(starts_.size());
  sorted_sites.reserve(sites_.size());
  for (const Index block : order) {
    sorted_starts.push_back(sorted_starts.back() + start(block + 1) - start(block));
    sorted_sites.insert(sorted_sites.end(), sites(block).begin(), sites(block).end());
  }
  std::ranges::sort(keys_);
  starts_ = std::move(sorted_starts);
  sites_ = std::move(sorted_sites);
}

bool Basis::can_number(const Lattice& lattice, int top) {
  return static_cast<double>(lattice.links.size()) * std::log2(top + 1) < std::numeric_limits<Key>::digits;
}

double Basis::memory_bytes(const Lattice& lattice, const SectorSize& size) {
  return size.blocks * static_cast<double>(sizeof(Key) + sizeof(Index) + lattice.legs.size() * sizeof(SiteState));
}

std::optional<std::size_t> Basis::after(std::size_t block, const Plaquette& plaquette, Steps steps) const {
  Key key = keys_[block];
  for (int side = 0; side < plaquette.length(); ++side) {
    key = step_of(steps, side) > 0 ? key + units_[plaquette.links[side]] : key - units_[plaquette.links[side]];
  }
  const auto found = std::ranges::lower_bound(keys_, key);
  if (found == keys_.end() || *found != key) return {};
  return found - keys_.begin();
}

}  // namespace dualym::hamiltonian
