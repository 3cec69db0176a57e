#include "dualym/euclidean/foam/foam_weight.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <random>
#include <utility>
#include <vector>

#include "dualym/euclidean/foam/sheet.hpp"
#include "euclidean/reference.hpp"

namespace dualym::euclidean {
namespace {

void expect_weight(const testing::ReferenceFoam& foam, const ContractionLimits& limits = {},
                   double largest_whole = 4096) {
  EXPECT_NEAR(foam_weight(foam, limits, largest_whole).value(), foam.weight, 1e-9 * std::abs(foam.weight)) << foam.name;
}

TEST(FoamWeight, MatchesEveryReferenceRow) {
  const auto foams = testing::reference_foams();
  ASSERT_EQ(foams.size(), 60);
  for (const auto& foam : foams) expect_weight(foam);
}

TEST(FoamWeight, IsTheSameWithVerticesLeftInPartsAndSliced) {
  for (const auto& foam : testing::reference_foams()) {
    expect_weight(foam, {}, 1);
    expect_weight(foam, {.bytes = 32768, .work = 1e11}, 1);
  }
}

TEST(FoamWeight, MatchesEveryReferenceRowWithASource) {
  const auto foams = testing::reference_foams("source-weights.jsonl");
  ASSERT_EQ(foams.size(), 37);
  for (const auto& foam : foams) {
    expect_weight(foam);
    expect_weight(foam, {}, 1);
  }
}

// Each link that joins two plaquettes into one gives 1/2. Only a loop with two even sides has a sign from its corners.
TEST(FoamWeight, AFlatSheetInAWilsonLoopWeighsAPowerOfTwo) {
  for (int r = 1; r <= 4; ++r) {
    for (int t = 1; t <= 4; ++t) {
      ListedFoam foam{.torus = {{6, 2, 2, 6}}, .loops = {Loop::wilson(r, t)}};
      for (int k = 0; k < r * t; ++k) foam.plaquettes.push_back({{k % r, 0, 0, k / r}, kChargePlane, 1});
      EXPECT_NEAR(std::ldexp(foam_weight(foam).value(), r * t - 1), 1, 1e-12) << r << "x" << t;
    }
  }
}

// chi_1/2 chi_j = chi_(j+1/2) + chi_(j-1/2), on random foams and for a loop round any plaquette, either way round.
TEST(FoamWeight, ALoopRoundAPlaquetteStepsItsSpin) {
  std::mt19937 random(5);
  int nonzero = 0;
  for (const auto& closed : testing::reference_foams()) {
    for (int trial = 0; trial < 6 && !closed.plaquettes.empty(); ++trial) {
      ListedFoam foam = closed;
      Plaquette& chosen = foam.plaquettes[random() % foam.plaquettes.size()];
      const int two_j = chosen.two_j + (chosen.two_j == 0 || random() % 2 == 0 ? 1 : -1);
      double expected = 0;
      double scale = 0;
      for (chosen.two_j = two_j == 0 ? 1 : two_j - 1; chosen.two_j <= two_j + 1; chosen.two_j += 2) {
        const double term = foam_weight(foam).value();
        expected += term;
        scale += std::abs(term);
      }
      chosen.two_j = two_j;
      auto [mu, nu] = kPlanes[chosen.plane];
      if (random() % 2 == 0) std::swap(mu, nu);
      const auto ahead = [&](int direction) { return foam.torus.wrap(shifted(chosen.x, direction)); };
      foam.loops = {{{{{chosen.x, mu}}, {{ahead(mu), nu}}, {{ahead(nu), mu}, true}, {{chosen.x, nu}, true}}}};
      ASSERT_NEAR(foam_weight(foam).value(), expected, 1e-9 * scale) << closed.name;
      nonzero += expected != 0 ? 1 : 0;
    }
  }
  EXPECT_GT(nonzero, 200);
}

testing::ReferenceFoam moved(const testing::ReferenceFoam& foam, std::mt19937& random) {
  Coord axes{0, 1, 2, 3};
  std::shuffle(axes.begin(), axes.end(), random);
  testing::ReferenceFoam image = foam;
  for (int mu = 0; mu < 4; ++mu) {
    const int extent = image.torus.extents[axes[mu]] = foam.torus.extents[mu];
    const auto shift = static_cast<int>(random() % extent);
    const bool mirrored = random() % 2 == 0;
    for (std::size_t k = 0; k < foam.plaquettes.size(); ++k) {
      const Plaquette& plaquette = foam.plaquettes[k];
      const auto along = static_cast<int>(std::ranges::count(kPlanes[plaquette.plane], mu));
      image.plaquettes[k].x[axes[mu]] =
          ((mirrored ? extent - plaquette.x[mu] - along : plaquette.x[mu]) + shift) % extent;
    }
  }
  for (Plaquette& plaquette : image.plaquettes) {
    std::array plane{axes[kPlanes[plaquette.plane][0]], axes[kPlanes[plaquette.plane][1]]};
    std::ranges::sort(plane);
    plaquette.plane = static_cast<int>(std::ranges::find(kPlanes, plane) - kPlanes.begin());
  }
  return image;
}

TEST(FoamWeight, IsUnchangedByTranslationsReflectionsAndPermutations) {
  std::mt19937 random(3);
  for (const auto& foam : testing::reference_foams()) {
    for (int trial = 0; trial < 8; ++trial) expect_weight(moved(foam, random));
  }
}

TEST(FoamWeight, ReachesFarBelowTheRangeOfADouble) {
  std::vector<Plaquette> plane;
  Box{{0, 0, 7, 255}, {256, 256, 1, 1}}.for_each([&](const Coord& x) { plane.push_back({x, 0, 1}); });
  const ScaledReal weight = foam_weight({{{256, 256, 256, 256}}, plane});
  EXPECT_NEAR(weight.over({1, -65536}), 1, 1e-9);
}

TEST(FoamWeight, RefusesBeyondItsLimitOnWork) {
  std::vector<Plaquette> full;
  const Torus torus{{2, 2, 2, 2}};
  torus.box().for_each([&](const Coord& x) {
    for (int plane = 0; plane < 6; ++plane) full.push_back({x, plane, 1});
  });
  EXPECT_THROW(foam_weight({torus, full}, {.work = 1e6}), TooLarge);
}

}  // namespace
}  // namespace dualym::euclidean
