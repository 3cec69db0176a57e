#include "dualym/hamiltonian/space/orbits.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <vector>

namespace dualym::hamiltonian {
namespace {

using ::testing::UnorderedElementsAre;

std::vector<std::size_t> sizes_of(const Partition& orbits) {
  std::vector<std::size_t> sizes;
  for (const std::vector<int>& orbit : orbits) sizes.push_back(orbit.size());
  return sizes;
}

TEST(SymmetryOrbits, JoinAllOfATorusUnlessAStringPicksADirection) {
  const Lattice torus(Tiling(square_cell(), {2, {3, 3, 1}}));
  EXPECT_THAT(sizes_of(SymmetryOrbits(torus, {}).of_links), UnorderedElementsAre(18));
  EXPECT_THAT(sizes_of(SymmetryOrbits(torus, {.winding = {true, false, false}}).of_links), UnorderedElementsAre(9, 9));
}

TEST(SymmetryOrbits, PartTheEdgesOfAnOpenLatticeFromItsInside) {
  const SymmetryOrbits orbits(Lattice(Tiling(square_cell(), {2, {4, 4, 1}, {false, false, true}})), {});
  EXPECT_THAT(sizes_of(orbits.of_plaquettes), UnorderedElementsAre(1, 4, 4));
  EXPECT_THAT(sizes_of(orbits.of_links), UnorderedElementsAre(8, 4, 8, 4));
}

// Half a period apart, the string between two charges could go either way, but the winding tells the two apart.
TEST(SymmetryOrbits, KeepTheWayThatAStringTakes) {
  const Lattice ring(Tiling(square_cell(), {2, {4, 2, 1}, {true, false, true}}));
  const Sector pair{.charges = ChargePair{Place{0, 0, 0}, Place{2, 0, 0}}};
  EXPECT_THAT(sizes_of(SymmetryOrbits(ring, pair).of_plaquettes), UnorderedElementsAre(2, 2));
}

}  // namespace
}  // namespace dualym::hamiltonian
