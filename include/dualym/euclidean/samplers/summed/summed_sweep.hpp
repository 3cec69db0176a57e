// The order of the moves in a sweep of `dual-summed`.
#pragma once

#include <cstdint>

#include "dualym/euclidean/samplers/summed/cube_move.hpp"
#include "dualym/euclidean/samplers/summed/flip_move.hpp"
#include "dualym/euclidean/samplers/summed/homology_move.hpp"
#include "dualym/euclidean/samplers/summed/moves.hpp"

namespace dualym::euclidean {

/// Offers a move to each cube in turn, then to the planes. Where contractions take most of the time, it ends with some
/// passes of the moves that need none. It can pause after any move that contracts.
class SummedSweep {
 public:
  /// With a source, every plane that is parallel to its sheet is tried in every sweep, unless those are held.
  SummedSweep(const SamplerSetup& setup, SummedFoam& foam, const PlaneRoles& planes);

  /// False if it paused. `controls` may be null.
  bool advance(std::int64_t sweep, SweepControls* controls, MoveCounts& counts);
  [[nodiscard]] const CubeProposal& proposal() const { return cubes_.proposal(); }

  void save(State& state) const;
  void restore(const State& state);

 private:
  bool sweep_cubes(SerialRandom& random, SweepControls* controls, MoveCounts& counts);
  bool sweep_planes(std::int64_t sweep, SerialRandom& random, SweepControls* controls, MoveCounts& counts);

  SummedFoam* foam_;
  ChainKey key_;
  const InstructionSet* instructions_;
  PlaneRoles planes_;
  CubeMove cubes_;
  FlipMove flips_;
  int flip_passes_;
  HomologyMove homology_;
  PlaneSchedule schedule_;

  // Where the sweep under way stands.
  std::int64_t cursor_ = 0;  ///< counts the cubes, then the planes
  std::int64_t next_birth_ = 0;
  std::uint64_t random_position_ = 0;
};

}  // namespace dualym::euclidean
