// The sampler `dual-paper`.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_sampler.hpp"
#include "dualym/euclidean/samplers/labelled/labelled_state.hpp"
#include "dualym/euclidean/samplers/torus_sampler.hpp"

namespace dualym::euclidean {

/// The appendix of Cherrington, arXiv:0910.1890, to the letter: the reference and the speed baseline. One rank a chain.
class DualPaperSampler final : public LabelledSampler {
 public:
  explicit DualPaperSampler(const SamplerSetup& setup);
  bool advance(std::int64_t sweep, MoveCounts& counts) override;

 private:
  bool cube_move(SerialRandom& random);
  bool edge_move(SerialRandom& random);
  bool homology_move(SerialRandom& random);
  [[nodiscard]] Coord random_site(SerialRandom& random) const;

  ChainKey key_;
  const InstructionSet* instructions_;
  CharacterExpansion expansion_;
  std::vector<std::pair<int, Site>> plane_;
};

}  // namespace dualym::euclidean
