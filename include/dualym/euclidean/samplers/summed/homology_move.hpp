// The move of `dual-summed` that wraps the torus.
#pragma once

#include <cstdint>

#include "dualym/euclidean/samplers/summed/changes.hpp"
#include "dualym/euclidean/samplers/summed/summed_foam.hpp"
#include "dualym/euclidean/samplers/summed/sweep_controls.hpp"

namespace dualym::euclidean {

/// Steps every plaquette of one wrapped plane up or down, which changes the foam's homology class.
class HomologyMove {
 public:
  HomologyMove(const CharacterExpansion& expansion, SummedFoam& foam);

  void choose(std::int64_t sweep) { faces_.choose(sweep); }
  /// Whether it was accepted. `controls` may be null.
  bool attempt(int plane, const Box& sites, SerialRandom& random, SweepControls* controls, MoveCounts& counts);

 private:
  SummedFoam* foam_;
  Alternating<FaceProposal> faces_;
  NewPlaquettes change_;
};

}  // namespace dualym::euclidean
