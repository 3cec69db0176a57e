#include "dualym/hamiltonian/space/orbits.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {
namespace {

using ::testing::UnorderedElementsAre;

std::vector<std::size_t> sizes_of(const Partition& orbits) {
  std::vector<std::size_t> sizes;
  for (const std::vector<int>& orbit : orbits) sizes.push_back(orbit.size());
  return sizes;
}

const SymmetryOrbits& orbits_of(const Model& model) { return model.orbits_of(model.sector()); }

constexpr Shape kThreeByThree{2, {3, 3, 1}};

TEST(SymmetryOrbits, JoinAllOfATorusUnlessAStringPicksADirection) {
  EXPECT_THAT(sizes_of(orbits_of({.shape = kThreeByThree}).of_links), UnorderedElementsAre(18));
  EXPECT_THAT(sizes_of(orbits_of({.shape = kThreeByThree, .windings = 1}).of_links), UnorderedElementsAre(9, 9));
  for (const Geometry geometry : {Geometry::kTriangular, Geometry::kHoneycomb}) {
    EXPECT_THAT(sizes_of(orbits_of({.geometry = geometry, .shape = kThreeByThree}).of_links), UnorderedElementsAre(27));
    EXPECT_THAT(sizes_of(orbits_of({.geometry = geometry, .shape = kThreeByThree, .windings = 1}).of_links),
                UnorderedElementsAre(9, 18));
  }
}

TEST(SymmetryOrbits, PartTheEdgesOfAnOpenLatticeFromItsInside) {
  const SymmetryOrbits& orbits = orbits_of({.shape = {2, {4, 4, 1}, {false, false, true}}});
  EXPECT_THAT(sizes_of(orbits.of_plaquettes), UnorderedElementsAre(1, 4, 4));
  EXPECT_THAT(sizes_of(orbits.of_links), UnorderedElementsAre(8, 4, 8, 4));
  const Model rhombus{.geometry = Geometry::kHoneycomb, .shape = {2, {3, 3, 1}, {false, false, true}}};
  EXPECT_THAT(sizes_of(orbits_of(rhombus).of_plaquettes), UnorderedElementsAre(1, 2, 2, 4));
}

// Half a period apart, the string between two charges could go either way, but the winding tells the two apart.
TEST(SymmetryOrbits, KeepTheWayThatAStringTakes) {
  const Model ring{.shape = {2, {4, 2, 1}, {true, false, true}}, .charges = {{Part{}, Part{{2, 0, 0}}}}};
  EXPECT_THAT(sizes_of(orbits_of(ring).of_plaquettes), UnorderedElementsAre(2, 2));
}

}  // namespace
}  // namespace dualym::hamiltonian
