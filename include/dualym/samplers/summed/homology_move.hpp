#pragma once

#include "dualym/samplers/summed/move_noise.hpp"
#include "dualym/samplers/summed/summed_foam.hpp"

namespace dualym {

/// Steps every plaquette of one wrapped plane up or down, which changes the foam's homology class.
class HomologyMove {
 public:
  HomologyMove(const CharacterExpansion& expansion, SummedFoam& foam);

  void choose(std::int64_t sweep) { faces_.choose(sweep); }
  /// Whether it was accepted. `noise` may be null.
  bool attempt(int plane, const Box& sites, SerialRandom& random, MoveNoise* noise, MoveCounts& counts);

 private:
  SummedFoam* foam_;
  Alternating<FaceProposal> faces_;
  std::vector<int> sites_;
  std::vector<std::array<int, 2>> spins_;  ///< before and after
};

}  // namespace dualym
