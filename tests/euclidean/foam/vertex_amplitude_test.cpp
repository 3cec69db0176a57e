#include "dualym/euclidean/foam/vertex_amplitude.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "dualym/amplitude.hpp"
#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/foam/spin_foam.hpp"
#include "euclidean/reference.hpp"

namespace dualym::euclidean {
namespace {

TEST(VertexAmplitude, MatchesEveryReferenceRowAndItsZerosExactly) {
  int zeros = 0;
  const auto rows = testing::reference_table("vertex-amplitudes.tsv");
  ASSERT_EQ(rows.size(), 240);
  for (const auto& row : rows) {
    VertexLabels labels;
    for (std::size_t k = 0; k < 24; ++k) {
      labels.two_j[k] = std::stoi(row[k]);
      labels.two_i[k] = std::stoi(row[24 + k]);
    }
    const double expected = std::stod(row[48]);
    EXPECT_NEAR(vertex_amplitude(labels), expected, 1e-10 * std::abs(expected));
    zeros += expected == 0 ? 1 : 0;
  }
  EXPECT_GT(zeros, 0);
}

TEST(VertexAmplitude, ChecksItsLabels) {
  VertexLabels labels;
  EXPECT_EQ(vertex_amplitude(labels), 1);
  labels.two_j[0] = 1;
  EXPECT_EQ(vertex_amplitude(labels), 0);
  labels.two_i[3] = -1;
  EXPECT_THROW(vertex_amplitude(labels), std::invalid_argument);
}

/// The sum over all labellings of the product of vertex amplitudes, if there are few enough.
std::optional<double> sum_over_intertwiners(const testing::ReferenceFoam& reference, VertexAmplitudes& amplitudes) {
  SpinFoam foam(reference.torus);
  for (const Plaquette& p : reference.plaquettes)
    foam.set_plaquette(static_cast<int>(foam.torus().number(p.x)), p.plane, p.two_j);
  const auto sites = static_cast<int>(foam.torus().sites());
  double labellings = 1;
  for (int link = 0; link < 4 * sites; ++link)
    labellings *= intertwiner_count(foam.spins(link / 4).legs(foam.forward(link / 4, link % 4)));
  if (labellings > 20000) return {};

  std::vector<Vertex> vertices(sites);
  const std::function<double(int)> sum_from = [&](int link) {
    double sum = 0;
    if (link == 4 * sites) {
      sum = 1;
      for (int site = 0; site < sites; ++site) sum *= amplitudes({foam.spins(site), vertices[site].links});
      return sum;
    }
    const int site = link / 4;
    const int colour = foam.forward(site, link % 4);
    const SixSpins legs = foam.spins(site).legs(colour);
    for (int k = 0; k < intertwiner_count(legs); ++k) {
      vertices[site].links[colour] = vertices[site + foam.step(site, colour)].links[colour] = nth_intertwiner(legs, k);
      sum += sum_from(link + 1);
    }
    return sum;
  };
  return sum_from(0);
}

TEST(VertexAmplitude, SumsToTheHaarIntegralOfSmallFoams) {
  VertexAmplitudes amplitudes(8);  // so small that it keeps evicting
  int tested = 0;
  int negative = 0;
  for (const testing::ReferenceFoam& foam : testing::reference_foams()) {
    const std::optional<double> sum = sum_over_intertwiners(foam, amplitudes);
    if (!sum) continue;
    EXPECT_NEAR(*sum, foam.weight, foam.weight == 0 ? 1e-24 : 1e-9 * std::abs(foam.weight)) << foam.name;
    ++tested;
    negative += foam.weight < 0 ? 1 : 0;
  }
  EXPECT_GE(tested, 30);
  EXPECT_GE(negative, 2);
}

TEST(Intertwiners, OffsetsAreNestedAndReachEveryBasisVector) {
  EXPECT_EQ(intertwiner_count({1, 1, 1, 1, 1, 1}), 5);  // the Catalan and Riordan numbers
  EXPECT_EQ(intertwiner_count({2, 2, 2, 2, 2, 2}), 15);
  EXPECT_EQ(from_offsets({1, 1, 1, 1, 0, 0}, {1, 0, 0}), Intertwiner::of(2, 2, 0));
  for (int code = 0; code < 4096; ++code) {
    SixSpins legs{};
    for (int leg = 0; leg < 6; ++leg) legs[leg] = code >> 2 * leg & 3;
    ASSERT_EQ(admissible(legs), intertwiner_count(legs) > 0);
    for (int k = 0; k < intertwiner_count(legs); ++k) {
      ASSERT_EQ(from_offsets(legs, offsets_of(legs, nth_intertwiner(legs, k))), nth_intertwiner(legs, k));
    }
  }
}

}  // namespace
}  // namespace dualym::euclidean
