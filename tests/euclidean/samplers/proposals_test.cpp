#include "dualym/euclidean/samplers/proposals.hpp"

#include <gtest/gtest.h>

#include <cstdint>
#include <random>

namespace dualym::euclidean {
namespace {

TEST(Proposals, SixSidesStepAsEachDoesAlone) {
  std::mt19937 choices(1);
  for (int top = 1; top <= 4; ++top) {
    const FaceProposal faces(CharacterExpansion(Action::kWilson, 2.5, top), 0, 0.5);
    for (std::uint32_t trial = 0; trial < 500; ++trial) {
      SixSpins before{};
      for (int& spin : before) spin = static_cast<int>(choices() % (top + 1));
      PlaceRandom together({}, trial);
      PlaceRandom apart({}, trial);
      const SixSpins after = faces.step(before, together);
      for (int side = 0; side < 6; ++side) ASSERT_EQ(after[side], faces.step(before[side], apart));
      ASSERT_EQ(together(), apart());
    }
  }
}

}  // namespace
}  // namespace dualym::euclidean
