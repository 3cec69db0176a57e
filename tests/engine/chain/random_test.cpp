#include "dualym/engine/chain/random.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace dualym {
namespace {

/// Whether a chance comes true when the generator gives these words.
bool comes_true(double chance, std::vector<std::uint32_t> words) {
  std::size_t next = 0;
  auto random = [&] { return words.at(next++); };
  return happens(chance, random);
}

// A cube at beta = 0.39 is born with a chance of about 2^-31, so rounding that to 32 bits would bias <j>.
TEST(Chances, AreExactFarBelowTheGeneratorsStep) {
  EXPECT_TRUE(comes_true(0x1.8p-32, {1, 0x7FFFFFFF}));
  EXPECT_FALSE(comes_true(0x1.8p-32, {1, 0x80000000}));
  EXPECT_TRUE(comes_true(0x1p-100, {0, 0, 0, 0x0FFFFFFF}));
  EXPECT_FALSE(comes_true(0x1p-100, {0, 0, 0, 0x10000000}));
  EXPECT_FALSE(comes_true(0x1p-100, {0, 1}));
  EXPECT_FALSE(comes_true(0, {0}));
  EXPECT_TRUE(comes_true(1, {0xFFFFFFFF}));
}

}  // namespace
}  // namespace dualym
