#include "dualym/hamiltonian/exact/bases/basis.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// What the translations that keep a block's spins do to its places.
class PlaceImages {
 public:
  PlaceImages(std::span<const SiteState> sites, const SiteTable& table) {
    for (const SiteState site : sites) strides_.push_back(strides_.back() * table.dimension(site));
  }

  void start_from(Basis::Index place) {
    intertwiners_.clear();
    for (std::size_t site = 0; site + 1 < strides_.size(); ++site) {
      if (strides_[site + 1] > strides_[site])
        intertwiners_.emplace_back(site, place % strides_[site + 1] / strides_[site]);
    }
  }

  [[nodiscard]] Basis::Index under(const std::vector<int>& images_of_sites) const {
    Basis::Index place = 0;
    for (const auto& [site, intertwiner] : intertwiners_) place += intertwiner * strides_[images_of_sites[site]];
    return place;
  }

 private:
  std::vector<Basis::Index> strides_{1};
  std::vector<std::pair<std::size_t, Basis::Index>> intertwiners_;  ///< of the sites that have a choice
};

}  // namespace

Basis::Basis(const Lattice& its_lattice, const Sector& sector, const Shape& periods, int its_top,
             const SectorSize& size, SiteTable& its_table)
    : lattice(its_lattice),
      translations(lattice, periods),
      top(its_top),
      table(&its_table),
      units_(lattice.links.size()) {
  Key unit = 1;
  for (std::size_t link = units_.size(); link-- > 0; unit *= top + 1) units_[link] = unit;
  const auto count = static_cast<std::size_t>(size.kept_blocks);
  keys_.reserve(count);
  starts_.reserve(count + 1);
  sites_.reserve(count * lattice.legs.size());
  first_folds_.reserve(count);
  folds_.reserve(static_cast<std::size_t>(size.folded_states));
  BlockSearch(lattice, sector, top, *table, translations).visit_all([&](const BlockSearch::Block& block) {
    add_block(block);
  });
  if (!std::ranges::is_sorted(keys_)) sort_blocks();  // with no translation, so none is folded
}

void Basis::add_block(const BlockSearch::Block& block) {
  Key& key = keys_.emplace_back(0);
  for (std::size_t link = 0; link < units_.size(); ++link)
    key += units_[link] * static_cast<unsigned>(block.spins[link]);
  sites_.insert(sites_.end(), block.sites.begin(), block.sites.end());
  const bool is_folded = block.stabilizer != 1;
  first_folds_.push_back(is_folded ? static_cast<Index>(folds_.size()) : kNotFolded);
  starts_.push_back(size() + (is_folded ? fold(block) : static_cast<Index>(block.states)));
}

Basis::Index Basis::fold(const BlockSearch::Block& block) {
  const auto places = static_cast<Index>(block.states);
  folds_.resize(folds_.size() + places, {kNotFolded});
  const std::span folds = std::span(folds_).last(places);
  PlaceImages images(block.sites, *table);
  Index state = size();
  for (Index place = 0; place < places; ++place) {
    if (folds[place].state != kNotFolded) continue;
    images.start_from(place);
    Shifts stabilizer = 0;
    for_each_shift(block.stabilizer, [&](Shift shift) {
      if (images.under(translations.sites[shift]) == place) stabilizer |= Shifts{1} << shift;
    });
    for_each_shift(block.stabilizer, [&](Shift shift) {
      Kept& image = folds[images.under(translations.sites[shift])];
      if (image.state == kNotFolded)
        image = {state, translations.inverse(shift), static_cast<std::uint8_t>(std::popcount(stabilizer))};
    });
    if (stabilizer != 1) symmetric_states_.push_back({state, stabilizer});
    ++state;
  }
  return state - size();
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
  return static_cast<double>(lattice.links.size()) * std::log2(top + 1) < sizeof(Key) * CHAR_BIT;
}

double Basis::memory_bytes(const Lattice& lattice, const SectorSize& size) {
  const std::size_t of_a_block = sizeof(Key) + 2 * sizeof(Index) + lattice.legs.size() * sizeof(SiteState);
  return size.kept_blocks * static_cast<double>(of_a_block) + size.folded_states * sizeof(Kept);
}

std::vector<int> Basis::spins(std::size_t block) const {
  std::vector<int> all(lattice.links.size());
  for (int link = 0; link < lattice.link_count(); ++link) all[link] = spin(block, link);
  return all;
}

std::size_t Basis::block_with(Key key) const {
  const auto found = std::ranges::lower_bound(keys_, key);
  if (found == keys_.end() || *found != key) throw std::logic_error("a plaquette leads out of the sector");
  return found - keys_.begin();
}

}  // namespace dualym::hamiltonian
