// The sampler `dual`, whose lattice may be split among ranks.
#pragma once

#include <array>
#include <cstdint>

#include "dualym/euclidean/samplers/labelled/cube_kernels.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_sampler.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"
#include "dualym/euclidean/samplers/labelled/plane_moves.hpp"
#include "dualym/euclidean/samplers/proposals.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// The paper's ensemble, tuned and decomposed. docs/algorithms.md describes it.
///
/// A sweep has eight phases. Each tiles the lattice with 2^4 blocks, which share no vertex, and updates the four
/// colours of cubes and one colour of links that lie inside those blocks. A block belongs to the rank that owns its
/// lowest corner, so halos need exchanging only between phases.
class DualSampler final : public LabelledSampler {
 public:
  explicit DualSampler(const SamplerSetup& setup);
  bool advance(std::int64_t sweep, MoveCounts& counts) override;

 private:
  void run_phases(std::int64_t sweep, int first, int last);
  /// Updates the blocks whose lowest corners lie in a box.
  void run_phase(std::int64_t sweep, int phase, Box corners);
  void update_cubes(std::int64_t sweep, int phase);
  void update_links(std::int64_t sweep, int phase);
  bool cube_move(const Cube& cube, std::uint32_t first_word, PlaceRandom random);
  void edge_move(const std::array<int, 2>& ends, int colour, PlaceRandom random);

  ChainKey key_;
  const CubeKernels* kernels_;
  IntertwinerSpaces* spaces_;
  Alternating<CubeProposal> proposal_;
  PlaneMoves planes_;
  std::array<std::uint32_t, 3> limits_{};
  BlockBatch batch_{};
  struct LocalMoves {
    std::int64_t cubes_proposed;
    std::int64_t cubes_accepted;
    std::int64_t edges_proposed;
    std::int64_t edges_accepted;
  } local_{};
};

}  // namespace dualym::euclidean
