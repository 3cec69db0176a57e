#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <boost/math/quaternion.hpp>
#include <cmath>
#include <cstddef>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/su2/action.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

using Quat = boost::math::quaternion<double>;
using RawLinks = std::array<std::array<double, 4>, 4>;

RawLinks links_at(Chain& chain, const Coord& x) {
  RawLinks links{};
  testing::on_the_torus(chain).save_site(x, std::as_writable_bytes(std::span(links)).data());
  return links;
}

Quat as_quaternion(const std::array<double, 4>& q) { return Quat(q[0], q[1], q[2], q[3]); }

TEST(Conventional, ObservablesAreGaugeInvariant) {
  const testing::Experiment experiment("conventional", "2x4x2x6", 1.9, "3/2", 20, 1);
  const Torus& torus = experiment.model.torus;
  Workspace workspace;
  Chain chain = experiment.start(workspace);
  experiment.finish(chain);
  const Measurement before = experiment.measure(chain);

  std::mt19937 random(8);
  std::normal_distribution normal;
  std::vector<Quat> gauge(torus.sites());
  for (Quat& g : gauge) {
    g = as_quaternion({normal(random), normal(random), normal(random), normal(random)});
    g /= abs(g);
  }
  torus.box().for_each([&](const Coord& x) {
    RawLinks links = links_at(chain, x);
    for (int mu = 0; mu < 4; ++mu) {
      const Quat u =
          gauge[torus.number(x)] * as_quaternion(links[mu]) * conj(gauge[torus.number(torus.wrap(shifted(x, mu)))]);
      links[mu] = {u.R_component_1(), u.R_component_2(), u.R_component_3(), u.R_component_4()};
    }
    testing::on_the_torus(chain).load_site(x, std::as_bytes(std::span(links)).data());
  });
  chain.sampler().restore(chain.sampler().save_state());
  const Measurement after = experiment.measure(chain);
  EXPECT_EQ(after.sign, before.sign);
  EXPECT_GT(before.values[1], 0.3);
  for (std::size_t k = 0; k < before.values.size(); ++k) EXPECT_NEAR(after.values[k], before.values[k], 1e-9);
}

TEST(Conventional, LinksStayUnitaryOverALongRun) {
  for (const char* cutoff : {"1", "none"}) {
    const testing::Experiment experiment("conventional", "2", 2.3, cutoff, 0, 50000, Action::kWilson);
    Workspace workspace;
    Chain chain = experiment.start(workspace);
    experiment.finish(chain);
    experiment.model.torus.box().for_each([&](const Coord& x) {
      for (const auto& link : links_at(chain, x)) ASSERT_NEAR(abs(as_quaternion(link)), 1, 1e-15);
    });
  }
}

TEST(Conventional, SingleLinksStayUnitaryToo) {
  for (const char* cutoff : {"1", "none"}) {
    testing::Experiment experiment("conventional", "2", 2.3, cutoff, 0, 20000, Action::kWilson);
    experiment.method.single = true;
    Workspace workspace;
    Chain chain = experiment.start(workspace);
    experiment.finish(chain);
    experiment.model.torus.box().for_each([&](const Coord& x) {
      for (const auto& link : links_at(chain, x)) ASSERT_NEAR(abs(as_quaternion(link)), 1, 2e-7);
    });
  }
}

// Both precisions make the same sweep from the same links, so what differs is the rounding alone. A chain forgets it
// within some ten sweeps. The median leaves out the rare sweep in which a test falls the other way.
TEST(Conventional, TheRoundingOfSinglePrecisionIsWithinItsBound) {
  for (const auto& [beta, cutoff] : {std::pair{0.5, "none"}, {2.3, "none"}, {8.0, "none"}, {1.8, "3/2"}}) {
    testing::Experiment experiment("conventional", "6", beta, cutoff, 30, 0, Action::kWilson);
    Workspace workspace;
    Chain doubles = experiment.start(workspace);
    experiment.finish(doubles);
    experiment.method.single = true;
    std::vector<double> gaps;
    double plaquette = 0;
    for (int sweep = 0; sweep < 31; ++sweep) {
      Chain floats = experiment.start(workspace, doubles.record());
      experiment.model.torus.box().for_each([&](const Coord& x) {
        const RawLinks links = links_at(doubles, x);
        testing::on_the_torus(floats).load_site(x, std::as_bytes(std::span(links)).data());
      });
      floats.sampler().restore(doubles.sampler().save_state());
      floats.advance();
      doubles.advance();
      plaquette = experiment.measure(doubles).values[1];
      gaps.push_back(experiment.measure(floats).values[1] - plaquette);
    }
    std::ranges::sort(gaps);
    EXPECT_LT(10 * std::abs(gaps[gaps.size() / 2]),
              rounding_bound(experiment.algorithm->rounding(experiment.parameters(), {beta}).relative, plaquette))
        << beta;
  }
}

TEST(Conventional, TheStepIsTunedAndThenFrozen) {
  const testing::Experiment experiment("conventional", "4", 6, "none", 200, 200);
  Workspace workspace;
  Chain chain = experiment.start(workspace);
  while (chain.record().sweeps_done < 200) chain.advance();
  const State tuned = chain.sampler().save_state();
  experiment.finish(chain);
  EXPECT_EQ(chain.sampler().save_state(), tuned);
  const MoveCounts& moves = chain.record().moves;
  EXPECT_NEAR(static_cast<double>(moves.accepted[1]) / moves.proposed[1], 0.45, 0.02);
}

}  // namespace
}  // namespace dualym::euclidean
