#include "dualym/euclidean/foam/foam_weight.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <numeric>

#include "dualym/euclidean/foam/cluster_weights.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {
namespace {

/// H does not change when slices of the lattice that nothing touches are taken out.
void drop_empty_slices(int mu, ListedFoam& foam) {
  std::vector<int*> places;
  for (Plaquette& plaquette : foam.plaquettes) places.push_back(&plaquette.x[mu]);
  for (Loop& loop : foam.loops) {
    for (Loop::Step& step : loop.steps) places.push_back(&step.link.x[mu]);
  }
  int& extent = foam.torus.extents[mu];
  std::vector<bool> used(extent);
  used[0] = true;
  for (const int* x : places) used[*x] = used[(*x + 1) % extent] = true;
  if (std::count(used.begin(), used.end(), true) % 2 != 0) *std::find(used.begin(), used.end(), false) = true;
  std::vector<int> position{0};
  for (const bool kept : used) position.push_back(position.back() + (kept ? 1 : 0));
  for (int* x : places) *x = position[*x];
  extent = position.back();
}

// A link's matrix D e is symmetric up to a sign: read backwards, it is minus that of the inverse. Each vertex joins two
// links by e, read from the lower colour to the higher, and e^T = -e. So the network is the loop's trace times -1 for
// each link that the loop runs against, and for each vertex at which its colour falls. A plaquette has two of each.
int orientation_sign(const Loop& loop) {
  const auto colour = [](const Link& link) { return forward_colour(link.mu, link.x[link.mu]); };
  int flips = 0;
  for (std::size_t k = 0; k < loop.steps.size(); ++k) {
    const Loop::Step& step = loop.steps[k];
    flips +=
        (step.backward ? 1 : 0) + (colour(step.link) > colour(loop.steps[(k + 1) % loop.steps.size()].link) ? 1 : 0);
  }
  return parity_sign(flips);
}

}  // namespace

Loop Loop::polyakov(const Torus& torus, int x0) {
  Loop loop;
  for (int x3 = 0; x3 < torus.extents[3]; ++x3) loop.steps.push_back({{{x0, 0, 0, x3}, 3}});
  return loop;
}

Loop Loop::wilson(int r, int t) {
  Loop loop;
  for (int x0 = 0; x0 < r; ++x0) loop.steps.push_back({{{x0, 0, 0, 0}, 0}});
  for (int x3 = 0; x3 < t; ++x3) loop.steps.push_back({{{r, 0, 0, x3}, 3}});
  for (int x0 = r - 1; x0 >= 0; --x0) loop.steps.push_back({{{x0, 0, 0, t}, 0}, true});
  for (int x3 = t - 1; x3 >= 0; --x3) loop.steps.push_back({{{0, 0, 0, x3}, 3}, true});
  return loop;
}

ScaledReal foam_weight(ListedFoam foam, const ContractionLimits& limits, double largest_whole) {
  for (int mu = 0; mu < 4; ++mu) drop_empty_slices(mu, foam);
  if (foam.torus.sites() > 1 << 24) throw TooLarge("the foam spreads over more than the limit of 64^4 sites");
  SpinFoam spins(foam.torus);
  const auto site = [&](const Coord& x) { return static_cast<int>(foam.torus.number(x)); };
  for (const Plaquette& plaquette : foam.plaquettes)
    spins.set_plaquette(site(plaquette.x), plaquette.plane, plaquette.two_j);
  ScaledReal weight;
  for (const Loop& loop : foam.loops) {
    for (const Loop::Step& step : loop.steps) spins.toggle_source(site(step.link.x), step.link.mu);
    weight.mantissa *= orientation_sign(loop);
  }
  VertexTensors tensors({.log2_slots = 12, .largest_whole = largest_whole, .exact_zeros = true});
  Network network(limits, true);
  return weight *= ClusterWeights(spins, tensors, network, 0).whole();
}

std::optional<std::pair<Link, std::vector<int>>> inadmissible_link(const ListedFoam& foam) {
  std::map<Link, std::vector<int>> legs;
  for (const auto& [x, plane, two_j] : foam.plaquettes) {
    const auto [mu, nu] = kPlanes[plane];
    for (const Link& link : {Link{x, mu}, Link{x, nu}, Link{foam.torus.wrap(shifted(x, nu)), mu},
                             Link{foam.torus.wrap(shifted(x, mu)), nu}}) {
      if (two_j > 0) legs[link].push_back(two_j);
    }
  }
  for (const Loop& loop : foam.loops) {
    for (const Loop::Step& step : loop.steps) legs[step.link].push_back(1);
  }
  for (const auto& [link, spins] : legs) {
    const int sum = std::reduce(spins.begin(), spins.end());
    if (sum % 2 != 0 || 2 * std::ranges::max(spins) > sum) return std::pair{link, spins};
  }
  return {};
}

}  // namespace dualym::euclidean
