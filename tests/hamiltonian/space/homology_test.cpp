#include "dualym/hamiltonian/space/homology.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstddef>
#include <map>

#include "dualym/engine/support/errors.hpp"

namespace dualym::hamiltonian {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::Pair;

/// With nothing left of its unit cell.
Graph graph_of(Geometry geometry, const Shape& box) {
  Graph graph = Tiling(unit_cell(geometry), box).graph();
  graph.legs.clear();
  return graph;
}

std::map<std::size_t, int> surfaces_by_size(const Lattice& lattice) {
  std::map<std::size_t, int> counts;
  for (const Surface& surface : closed_surfaces(lattice)) {
    EXPECT_THAT(lattice.boundary_of(surface), IsEmpty());
    ++counts[surface.size()];
  }
  return counts;
}

TEST(Homology, FindsEveryCubeAndPlaneOfACubicTorus) {
  const Lattice lattice(graph_of(Geometry::kSquare, {3, {3, 3, 3}}));
  EXPECT_THAT(surfaces_by_size(lattice), ElementsAre(Pair(6, 27), Pair(9, 9)));
  EXPECT_EQ(seams_of(lattice).size(), 3U);
}

TEST(Homology, FindsAWholeTorusHoweverLargeAndNothingOnACylinder) {
  const Lattice torus(graph_of(Geometry::kHoneycomb, {2, {20, 20, 1}}));
  EXPECT_THAT(surfaces_by_size(torus), ElementsAre(Pair(400, 1)));
  EXPECT_EQ(seams_of(torus).size(), 2U);
  const Lattice cylinder(graph_of(Geometry::kTriangular, {2, {4, 3, 1}, {true, false, true}}));
  EXPECT_THAT(surfaces_by_size(cylinder), IsEmpty());
  EXPECT_EQ(seams_of(cylinder).size(), 1U);
}

TEST(Embedding, PutsEveryCornerBetweenLegsThatAreNeighbours) {
  const Lattice lattice(graph_of(Geometry::kTriangular, {2, {3, 4, 1}, {true, false, true}}), LegOrder::kRound);
  for (const Plaquette& plaquette : lattice.plaquettes) {
    for (const auto& [site, in, out, rank, turns] : plaquette.corners) {
      const int apart = std::abs(in - out);
      EXPECT_TRUE(apart == 1 || (apart == lattice.legs_at(site) - 1 && !lattice.is_on_an_edge(site)));
    }
  }
}

TEST(Embedding, RefusesASolidAndTwoSheetsThatMeetAtASite) {
  EXPECT_THROW(Lattice(graph_of(Geometry::kSquare, {3, {2, 2, 2}}), LegOrder::kRound), InputError);
  const Graph bow_tie{
      .sites = 5, .links = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {3, 4}, {4, 0}}, .plaquettes = {{0, 1, 2}, {3, 4, 5}}};
  EXPECT_THROW(Lattice(bow_tie, LegOrder::kRound), InputError);
}

}  // namespace
}  // namespace dualym::hamiltonian
