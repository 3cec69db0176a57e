#pragma once

#include "dualym/samplers/summed/cube_move.hpp"
#include "dualym/samplers/summed/homology_move.hpp"

namespace dualym {

/// Offers a move to each cube in turn, then to the planes. It can pause after any move that contracts.
class SummedSweep {
 public:
  /// For each orientation, the number of the move that its planes count as, or kHeld if they are not to be moved.
  using PlaneMoveNumbers = std::array<int, 6>;
  static constexpr int kHeld = -1;

  /// With a source, every plane that is parallel to its sheet is tried in every sweep, unless those are held.
  SummedSweep(const SamplerSetup& setup, SummedFoam& foam, const PlaneMoveNumbers& planes);

  /// False if it paused. `noise` may be null.
  bool advance(std::int64_t sweep, MoveNoise* noise, MoveCounts& counts);
  [[nodiscard]] const CubeProposal& proposal() const { return cubes_.proposal(); }

  void save(State& state) const;
  void restore(const State& state);

 private:
  bool sweep_cubes(SerialRandom& random, MoveNoise* noise, MoveCounts& counts);
  bool sweep_planes(std::int64_t sweep, SerialRandom& random, MoveNoise* noise, MoveCounts& counts);

  SummedFoam* foam_;
  ChainKey key_;
  const InstructionSet* instructions_;
  PlaneMoveNumbers planes_;
  CubeMove cubes_;
  HomologyMove homology_;
  PlaneSchedule schedule_;

  // Where the sweep under way stands.
  std::int64_t cursor_ = 0;  ///< counts the cubes, then the planes
  std::int64_t next_birth_ = 0;
  std::uint64_t random_position_ = 0;
};

}  // namespace dualym
