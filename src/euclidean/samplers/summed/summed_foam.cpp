#include "dualym/euclidean/samplers/summed/summed_foam.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <stdexcept>

#include "dualym/euclidean/samplers/foam_caches.hpp"

namespace dualym::euclidean {
namespace {

ClusterWeights weights_of(const SpinFoam& foam, SummedCaches& caches) {
  const auto log2_sites = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(foam.torus().sites())));
  return {foam, caches.tensors, caches.network, std::min(caches.log2_clusters, log2_sites)};
}

}  // namespace

SummedFoam::SummedFoam(const SamplerSetup& setup)
    : spins(setup.model.torus),
      classes(spins),
      weights(weights_of(spins, setup.workspace->shared<SummedCaches>(setup.tuning))),
      census(Census::of_empty_foam(setup.model.torus.sites())),
      workspace_(setup.workspace),
      caches_(&setup.workspace->shared<SummedCaches>(setup.tuning)) {}

void SummedFoam::place(int site, int plane, int two_j) {
  count(site, transverse(plane), spins.plaquette(site, plane), two_j);
  spins.set_plaquette(site, plane, two_j);
}

void SummedFoam::span(const Sheet& sheet) {
  for (const int site : span_sheet(sheet, spins)) place(site, kChargePlane, 1);
  census.twists[kChargePlane] = spins.plaquette(0, kChargePlane);
}

void SummedFoam::save_site(const Coord& x, std::byte* to) const {
  const auto site = static_cast<int>(spins.torus().number(x));
  for (int plane = 0; plane < 6; ++plane) to[plane] = static_cast<std::byte>(spins.plaquette(site, plane));
}

void SummedFoam::load_site(const Coord& x, const std::byte* from) {
  for (int plane = 0; plane < 6; ++plane) {
    if (static_cast<int>(from[plane]) > kMaxTwoJ) throw std::runtime_error("a stored spin is beyond the limit");
    place(static_cast<int>(spins.torus().number(x)), plane, static_cast<int>(from[plane]));
  }
}

void SummedFoam::save(State& state) const { state["sign"] = {static_cast<double>(census.sign())}; }

Census SummedFoam::recount() const {
  Census found;
  spins.torus().box().for_each(
      [&](const Coord& x) { found.add_site(x, spins.spins(static_cast<int>(spins.torus().number(x)))); });
  return found;
}

void SummedFoam::restore(const State& state) {
  census = recount();
  census.sign_flips = state.at("sign").at(0) < 0 ? 1 : 0;
}

void SummedFoam::check_invariants() const {
  bool has_a_source = false;
  CubeClasses reclassed(spins);
  for (int site = 0; site < spins.torus().sites(); ++site) {
    has_a_source = has_a_source || spins.source(site) != 0;
    for (int plane = 0; plane < 6; ++plane)
      reclassed.change(site, transverse(plane)[0], transverse(plane)[1], 0, spins.plaquette(site, plane));
  }
  for (std::int64_t cube = 0; cube < classes.count(); ++cube)
    require(classes[cube] == reclassed[cube], "a cube's class is that of its sides");

  const double weight = weights_of(spins, *caches_).whole().mantissa;
  require(weight != 0, "the foam has a weight");
  Census found = recount();
  // A source brings a sign of its own into that weight.
  found.sign_flips = has_a_source ? census.sign_flips : (weight < 0 ? 1 : 0);
  require(found.agrees_with(census), "the census is that of the foam");
}

}  // namespace dualym::euclidean
