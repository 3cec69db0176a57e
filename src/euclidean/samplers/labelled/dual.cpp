#include "dualym/euclidean/samplers/labelled/dual.hpp"

#include <algorithm>
#include <bit>
#include <span>

namespace dualym::euclidean {
namespace {

struct Phase {
  int parities;   ///< of the blocks' lowest corners. Having even weight, the eight cover each colour of cubes once.
  int direction;  ///< of the links updated. With the parities, the eight cover each colour of links once.
};
constexpr std::array<Phase, 8> kPhases{
    {{0b0000, 3}, {0b0011, 0}, {0b0110, 1}, {0b0101, 2}, {0b1111, 3}, {0b1100, 0}, {0b1001, 1}, {0b1010, 2}}};

// Purposes of the streams. A block's lowest corner is its place, and that differs from phase to phase.
constexpr int kScreenPurpose = 0;
constexpr int kCubePurpose = 8;   // and the next 7
constexpr int kEdgePurpose = 16;  // and the next 7

/// A link has a choice of intertwiner only if four or more of its legs are occupied.
bool at_least_four_bits(std::uint32_t bits) {
  for (int k = 0; k < 3; ++k) bits &= bits - 1;
  return bits != 0;
}

/// The lowest corner, and the steps along the other three directions, of one half of a block.
Cube half_block(const BlockBatch& batch, int block, const CubeColour& colour, int offset) {
  const auto step = [&](int axis) { return batch.steps[colour.axes[axis]][block]; };
  return {colour, batch.lowest[block] + offset, {step(0), step(1), step(2)}};
}

}  // namespace

DualSampler::DualSampler(const SamplerSetup& setup)
    : LabelledSampler(setup),
      key_(setup.key(kDualKey)),
      kernels_(&setup.workspace->instructions->kernels<CubeKernels>()),
      spaces_(&setup.workspace->shared<LabelledCaches>(setup.tuning).spaces),
      proposal_(setup.expansion()),
      planes_(setup, state_) {}

bool DualSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  proposal_.choose(sweep);
  for (int occupied = 0; occupied < 3; ++occupied) {
    limits_[occupied] = static_cast<std::uint32_t>(std::min(proposal_->odds(occupied).bound * 0x1p32 + 1, 0x1p32 - 1));
  }
  local_ = {};
  // Phases that tile every split direction alike use the same sites on each rank, so they need no exchange in between.
  int split = 0b1000;
  for (int mu = 0; mu < 3; ++mu) split |= (state_.foam.domain().split(mu) ? 1 : 0) << mu;
  for (int first = 0, last = 0; last < 8; ++last) {
    if (last < 7 && ((kPhases[last].parities ^ kPhases[last + 1].parities) & split) == 0) continue;
    run_phases(sweep, first, last);
    state_.halo.exchange();
    first = last + 1;
  }
  planes_.sweep(sweep, counts);
  const LocalMoves all = team_->summed(local_);
  counts.add(kCubeMove, all.cubes_proposed, all.cubes_accepted);
  counts.add(kEdgeMove, all.edges_proposed, all.edges_accepted);
  return true;
}

// These phases tile x3 alike, so slabs across it do not interact. Each slab gets them all while it is in the cache.
void DualSampler::run_phases(std::int64_t sweep, int first, int last) {
  constexpr std::int64_t kSlabSites = 8192;
  const Box& owned = state_.foam.domain().owned();
  const auto thickness =
      static_cast<int>(2 * std::max<std::int64_t>(1, kSlabSites / (2 * volume(owned.layer(3, 0).size))));
  for (Box slab = owned; slab.lower[3] < owned.upper(3); slab.lower[3] += thickness) {
    slab.size[3] = std::min(thickness, owned.upper(3) - slab.lower[3]);
    for (int phase = first; phase <= last; ++phase) run_phase(sweep, phase, slab);
  }
}

void DualSampler::run_phase(std::int64_t sweep, int phase, Box corners) {
  const Domain& domain = state_.foam.domain();
  for (int mu = 0; mu < 4; ++mu) {
    const int skip = (corners.lower[mu] ^ kPhases[phase].parities >> mu) & 1;
    corners.lower[mu] += skip;
    corners.size[mu] -= skip;
  }
  const auto flush = [&] {
    update_cubes(sweep, phase);
    update_links(sweep, phase);
    batch_.count = 0;
  };
  const auto add_row = [&](const Coord& start) {
    const int index = domain.index(start) - start[0];
    const std::uint32_t place = domain.torus().number(start) - start[0];
    const Coord steps{0, domain.step_up(1, start[1]), domain.step_up(2, start[2]), domain.step_up(3, start[3])};
    for (int x0 = start[0]; x0 < corners.upper(0); x0 += 2) {
      const int block = batch_.count++;
      batch_.lowest[block] = index + x0;
      batch_.places[block] = place + x0;
      batch_.steps[0][block] = domain.step_up(0, x0);
      for (int mu = 1; mu < 4; ++mu) batch_.steps[mu][block] = steps[mu];
      if (batch_.count == kBlockBatch) flush();
    }
  };
  corners.layer(0, corners.lower[0]).for_each(add_row, 2);
  if (batch_.count > 0) flush();
}

void DualSampler::update_cubes(std::int64_t sweep, int phase) {
  kernels_->draw_cube_words(key_.stream(sweep, kScreenPurpose), batch_);
  local_.cubes_proposed += std::int64_t{8} * batch_.count;
  for (int omitted = 0; omitted < 4; ++omitted) {
    const CubeColour& colour = kCubeColours[omitted][kPhases[phase].parities];
    const auto bit = [&](int axis) { return VertexSpins::occupancy_bit(colour.faces[axis]); };
    const CubeScreen screen{
        state_.foam.summaries().data(), omitted, {bit(0), bit(1), bit(2)}, {limits_[0], limits_[1], limits_[2]}};
    std::array<std::uint64_t, 2> passed{};
    kernels_->screen_cubes(screen, batch_, passed.data());
    const auto for_each_passed = [&](auto visit) {
      for (int position = 0; position < 2; ++position) {
        for (std::uint64_t bits = passed[position]; bits != 0; bits &= bits - 1) {
          const int block = std::countr_zero(bits);
          visit(half_block(batch_, block, colour, position * batch_.steps[omitted][block]), block,
                2 * omitted + position);
        }
      }
    };
    // On a large lattice the sites come from main memory, so all are asked for before the first is needed.
    for_each_passed([&](const Cube& cube, int /*block*/, int /*which*/) {
      for (const int corner : cube.corners) state_.foam.prefetch(corner);
    });
    for_each_passed([&](const Cube& cube, int block, int which) {
      const PlaceRandom random(key_.stream(sweep, kCubePurpose + which), batch_.places[block]);
      if (cube_move(cube, batch_.words[which][block], random)) ++local_.cubes_accepted;
    });
  }
}

bool DualSampler::cube_move(const Cube& cube, std::uint32_t first_word, PlaceRandom random) {
  const CubeChange change = proposal_->draw(state_.foam.sides(cube), random);
  if (!is_below(uniform(first_word), change.first, random)) return false;

  // Labels are drawn uniformly, so each link's Hastings factor is its new dimension over its old.
  std::array<Site, 8> corners = state_.trial_corners(cube, change.after);
  double new_dimensions = 1;
  double old_dimensions = 1;
  for (const int c : kEvenCorners) {
    const VertexSpins& spins = corners[c].vertex.spins;
    const std::uint32_t summary = state_.foam.summaries()[cube.corners[c]];
    for (int axis = 0; axis < 3; ++axis) {
      const int link = cube.colour->links[axis];
      const IntertwinerSpaces::Space space = (*spaces_)(spins, link);
      if (space.dimension == 0) return false;
      Intertwiner labels = space.first;
      if (space.dimension > 1) {
        labels = nth_intertwiner(spins.legs(link), static_cast<int>(below(random, space.dimension)));
        new_dimensions *= space.dimension;
      }
      if (at_least_four_bits(summary & kLegBits[link])) {
        old_dimensions *= (*spaces_)(state_.foam[cube.corners[c]].vertex.spins, link).dimension;
      }
      corners[c].vertex.links[link] = corners[c ^ 1 << axis].vertex.links[link] = labels;
    }
  }
  return state_.test_cube(cube, corners, change.second * new_dimensions / old_dimensions, random);
}

void DualSampler::update_links(std::int64_t sweep, int phase) {
  const auto [parities, mu] = kPhases[phase];
  const int colour = forward_colour(mu, parities >> mu);
  const std::span<const std::uint32_t> summaries = state_.foam.summaries();
  for (int block = 0; block < batch_.count; ++block) {
    const Cube lower_ends = half_block(batch_, block, kCubeColours[mu][parities], 0);
    for (int c = 0; c < 8; ++c) {
      const int end = lower_ends.corners[c];
      if (!at_least_four_bits(summaries[end] & kLegBits[colour])) continue;
      edge_move({end, end + batch_.steps[mu][block]}, colour,
                {key_.stream(sweep, kEdgePurpose + c), batch_.places[block]});
    }
  }
}

void DualSampler::edge_move(const std::array<int, 2>& ends, int colour, PlaceRandom random) {
  const Vertex& vertex = state_.foam[ends[0]].vertex;
  const int dimension = (*spaces_)(vertex.spins, colour).dimension;
  if (dimension < 2) return;
  // Uniform among the other basis vectors: the last one stands in for the present one.
  const SixSpins legs = vertex.spins.legs(colour);
  Intertwiner labels = nth_intertwiner(legs, static_cast<int>(below(random, dimension - 1)));
  if (labels == vertex.links[colour]) labels = nth_intertwiner(legs, dimension - 1);
  ++local_.edges_proposed;
  if (state_.test_link(ends, colour, labels, random)) ++local_.edges_accepted;
}

}  // namespace dualym::euclidean
