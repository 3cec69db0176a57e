#include "dualym/hamiltonian/exact/bases/sector_size.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <set>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/bases/block_search.hpp"
#include "dualym/hamiltonian/space/homology.hpp"
#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {
namespace {

using Block = BlockSearch::Block;

/// Ends a search.
struct TooLarge {
  SectorSize size;
};

/// Closed loops of spin 1/2 can be laid in 2^cycles ways, and plaquettes that share no link take any spin.
/// A higher charge asks more of its legs, which may take some of those ways.
double fewest_states(const Lattice& lattice, const Sector& sector, int top) {
  const int taken = sector.has_higher_charges() ? 2 * kChargeLeg : 0;
  const auto cycles =
      static_cast<double>(lattice.link_count() - lattice.sites() + 1 - std::ssize(seams_of(lattice)) - taken);
  return std::max(std::pow(2, cycles), std::pow(top + 1, cycles - 1));
}

/// The blocks at even spaces of some count, however far that turns out to go.
class EvenSample {
 public:
  /// `end` is the count after the block.
  void offer(const Block& block, double end) {
    while (static_cast<double>(blocks_.size()) * spacing_ < end) {
      blocks_.push_back(block);
      if (blocks_.size() == kMost) thin();
    }
  }
  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }

 private:
  static constexpr std::size_t kThinning = 3;  // powers of 2 would keep step with the spins
  static constexpr std::size_t kMost = 200 * kThinning;

  void thin() {
    for (std::size_t k = 1; k < kMost / kThinning; ++k) blocks_[k] = blocks_[k * kThinning];
    blocks_.resize(kMost / kThinning);
    spacing_ *= kThinning;
  }

  std::vector<Block> blocks_;
  double spacing_ = 1;
};

/// The mean number of elements in a column of one move, which is the product of those of its corner matrices.
double elements_of_a_move(SiteTable& table, const Block& block, const Plaquette& plaquette, Steps steps) {
  double elements = 1;
  for (int k = 0; k < plaquette.length(); ++k) {
    const SiteState from = block.sites[plaquette.corners[k].site];
    const SiteTable::Transition step = table.transition(from, plaquette.turn_at(k, steps));
    const double* matrix = table.matrix(step);
    const int size = table.dimension(from) * table.dimension(step.to);
    elements *= static_cast<double>(size - std::count(matrix, matrix + size, 0.0)) / table.dimension(from);
  }
  return elements;
}

/// The sum of count(block, plaquette, steps) over a block's hops.
template <class Count>
double sum_over_hops(const Block& block, const Lattice& lattice, int top, SiteTable& table, Count count) {
  double sum = 0;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    const CornerStates states = states_at_corners(plaquette, block.sites);
    Hops(plaquette, states, top, table).for_each([&](Steps steps) { sum += count(block, plaquette, steps); });
  }
  return sum;
}

template <class Count>
double mean_over_hops(const EvenSample& sample, const Lattice& lattice, int top, SiteTable& table, Count count) {
  double sum = 0;
  for (const Block& block : sample.blocks()) sum += sum_over_hops(block, lattice, top, table, count);
  return sum / static_cast<double>(sample.blocks().size());
}

constexpr auto kEachHop = [](const auto&...) { return 1; };

/// From random probes, less five times their noise. A probe that errs far upwards also raises that.
SectorSize low_estimate(BlockSearch search, const Lattice& lattice, int top, SiteTable& table, double translations) {
  constexpr std::uint32_t kProbes = 10'000;
  constexpr double kSure = 5;
  Eigen::Array3d sums = Eigen::Array3d::Zero();
  Eigen::Array3d squares = sums;
  for (std::uint32_t number = 0; number < kProbes; ++number) {
    const double states = search.probe(number);
    if (states == 0) continue;
    const double blocks = states / search.block().states;
    const Eigen::Array3d counts{states, blocks, blocks * sum_over_hops(search.block(), lattice, top, table, kEachHop)};
    sums += counts;
    squares += counts.square();
  }
  const Eigen::Array3d low = ((sums - kSure * squares.sqrt()) / kProbes).max(0).floor();
  return {.states = low[0],
          .blocks = low[1],
          .kept_states = low[0] / translations,
          .kept_blocks = low[1] / translations,
          .hops = low[2] / translations,
          .is_counted = false};
}

class Tally {
 public:
  Tally(const Lattice& lattice, const Translations& translations) : lattice_(lattice), shifts_(translations.size()) {}

  // A translation moves every site, so it keeps at most the root of a block's states. Burnside's lemma does the rest.
  void add(const Block& block) {
    const double stabilizer = std::popcount(block.stabilizer);
    const double images = shifts_ / stabilizer;
    size.states += images * block.states;
    size.blocks += images;
    size.kept_states += (block.states + (stabilizer - 1) * std::sqrt(block.states)) / stabilizer;
    ++size.kept_blocks;
    if (stabilizer > 1) size.folded_states += block.states;
    note_the_electric_energy(block, images);
    by_states.offer(block, size.kept_states);
    by_blocks.offer(block, size.kept_blocks);
  }

  SectorSize size;
  EvenSample by_states;
  EvenSample by_blocks;

 private:
  void note_the_electric_energy(const Block& block, double images) {
    constexpr double kRounding = 1e-12;
    const double electric = electric_energy(lattice_, block.spins);
    if (electric < least_ * (1 - kRounding)) size.least_states = 0;
    least_ = std::min(least_, electric);
    if (electric <= least_ * (1 + kRounding)) size.least_states += images * block.states;
  }

  const Lattice& lattice_;
  double shifts_;
  double least_ = kInfinity;
};

/// Each state has its entry. One with intertwiners also has a row of transitions, and a matrix for each turn.
double table_bytes(const std::set<SiteState>& states, const SiteTable& table, int legs) {
  constexpr double kBytesOfAnEntry = 200;
  constexpr double kRoomToGrow = 2;
  const double turns = 2 * legs * std::max(2, legs - 2);
  double arrays = 0;
  for (const SiteState state : states) {
    if (const double dimension = table.dimension(state); dimension > 0)
      arrays += Turn::kCount * sizeof(SiteTable::Transition) + turns * dimension * dimension * sizeof(double);
  }
  return kBytesOfAnEntry * static_cast<double>(states.size()) + kRoomToGrow * arrays;
}

}  // namespace

std::optional<SectorSize> measure_sector(const Lattice& lattice, const Sector& sector, const Shape& periods, int top,
                                         int level, const SizeLimits& limits) {
  constexpr double kMargin = 1.15;  // some five times the sample's error
  constexpr double kBlocksOfAQuickCount = 50'000;
  if (!Basis::can_number(lattice, top) || fewest_states(lattice, sector, top) > limits.most_states) return {};
  SiteTable table(level);
  const Translations translations(lattice, periods);
  Tally tally(lattice, translations);
  SectorSize& size = tally.size;
  BlockSearch search(lattice, sector, top, table, translations);
  try {
    search.visit_all([&](const Block& block) {
      tally.add(block);
      if (size.states > limits.most_states) throw TooLarge{size};
      if (size.kept_blocks != kBlocksOfAQuickCount) return;
      const SectorSize low = low_estimate(search, lattice, top, table, translations.size());
      if (low.states > limits.most_states || limits.is_too_large(low)) throw TooLarge{low};
    });
  } catch (const TooLarge& found) {
    return found.size.states > limits.most_states ? std::nullopt : std::optional(found.size);
  }
  if (size.states == 0) return size;
  size.hops = kMargin * size.kept_blocks * mean_over_hops(tally.by_blocks, lattice, top, table, kEachHop);
  size.elements =
      kMargin * size.kept_states *
      mean_over_hops(tally.by_states, lattice, top, table, std::bind_front(elements_of_a_move, std::ref(table)));
  size.table_bytes = table_bytes(search.site_states(), table, lattice.most_legs());
  return size;
}

}  // namespace dualym::hamiltonian
