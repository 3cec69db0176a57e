#include "dualym/foam/foam_weight.hpp"

#include <algorithm>

#include "dualym/foam/cluster_weights.hpp"

namespace dualym {
namespace {

/// H does not change when slices of the lattice that no plaquette touches are taken out.
void drop_empty_slices(int mu, Torus& torus, std::vector<Plaquette>& plaquettes) {
  std::vector<bool> used(torus.extents[mu]);
  used[0] = true;
  for (const Plaquette& plaquette : plaquettes)
    used[plaquette.x[mu]] = used[(plaquette.x[mu] + 1) % torus.extents[mu]] = true;
  if (std::count(used.begin(), used.end(), true) % 2 != 0) *std::find(used.begin(), used.end(), false) = true;
  std::vector<int> position{0};
  for (const bool kept : used) position.push_back(position.back() + (kept ? 1 : 0));
  for (Plaquette& plaquette : plaquettes) plaquette.x[mu] = position[plaquette.x[mu]];
  torus.extents[mu] = position.back();
}

}  // namespace

ScaledReal foam_weight(Torus torus, std::vector<Plaquette> plaquettes, const ContractionLimits& limits,
                       double largest_whole) {
  for (int mu = 0; mu < 4; ++mu) drop_empty_slices(mu, torus, plaquettes);
  if (torus.sites() > 1 << 24) throw TooLarge("the foam spreads over more than the limit of 64^4 sites");
  SpinFoam foam(torus);
  for (const Plaquette& plaquette : plaquettes)
    foam.set_plaquette(static_cast<int>(torus.number(plaquette.x)), plaquette.plane, plaquette.two_j);
  VertexTensors tensors({.log2_slots = 12, .largest_whole = largest_whole, .exact_zeros = true});
  Network network(limits, true);
  return ClusterWeights(foam, tensors, network, 0).whole();
}

}  // namespace dualym
