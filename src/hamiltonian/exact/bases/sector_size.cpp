#include "dualym/hamiltonian/exact/bases/sector_size.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <set>
#include <vector>

#include "dualym/hamiltonian/exact/bases/basis.hpp"
#include "dualym/hamiltonian/exact/bases/block_search.hpp"
#include "dualym/hamiltonian/exact/operators/operators.hpp"
#include "dualym/hamiltonian/space/homology.hpp"

namespace dualym::hamiltonian {
namespace {

using Block = BlockSearch::Block;

struct TooManyStates {};

/// Closed loops of spin 1/2 can be laid in 2^cycles ways, and plaquettes that share no link take any spin.
/// A higher charge asks more of its legs, which may take some of those ways.
double fewest_states(const Lattice& lattice, const Sector& sector, int top) {
  const int taken = sector.has_higher_charges() ? 2 * kChargeLeg : 0;
  const auto cycles =
      static_cast<double>(lattice.link_count() - lattice.sites() + 1 - std::ssize(seams_of(lattice)) - taken);
  return std::max(std::pow(2, cycles), std::pow(top + 1, cycles - 1));
}

/// The blocks of evenly spaced states, however many there turn out to be.
class EvenSample {
 public:
  /// `end` counts the states up to the block's last.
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
double elements_of_a_move(const Block& block, const Plaquette& plaquette, Steps steps, SiteTable& table) {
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

/// The mean number in a column of W, on both sides of the diagonal.
double elements_of_a_state(const std::vector<Block>& sample, const Lattice& lattice, int top, SiteTable& table) {
  double sum = 0;
  for (const Block& block : sample) {
    for (const Plaquette& plaquette : lattice.plaquettes) {
      const CornerStates states = states_at_corners(plaquette, block.sites);
      Hops(plaquette, states, top, table).for_each([&](Steps steps) {
        sum += elements_of_a_move(block, plaquette, steps, table);
      });
    }
  }
  return sum / static_cast<double>(sample.size());
}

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

std::optional<SectorSize> measure_sector(const Lattice& lattice, const Sector& sector, int top, int level,
                                         double most_states) {
  constexpr double kMargin = 1.15;  // some five times the sample's error
  if (!Basis::can_number(lattice, top) || fewest_states(lattice, sector, top) > most_states) return {};
  SiteTable table(level);
  SectorSize size;
  EvenSample sample;
  BlockSearch search(lattice, sector, top, table);
  try {
    search.visit_all([&](const Block& block) {
      size.states += block.states;
      ++size.blocks;
      if (size.states > most_states) throw TooManyStates();
      sample.offer(block, size.states);
    });
  } catch (const TooManyStates&) {
    return {};
  }
  if (size.states == 0) return size;
  size.elements = std::ceil(kMargin * size.states * elements_of_a_state(sample.blocks(), lattice, top, table) / 2);
  size.table_bytes = table_bytes(search.site_states(), table, lattice.most_legs());
  return size;
}

}  // namespace dualym::hamiltonian
