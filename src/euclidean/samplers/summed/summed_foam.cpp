#include "dualym/euclidean/samplers/summed/summed_foam.hpp"

#include <algorithm>
#include <bit>

#include "dualym/euclidean/samplers/foam_caches.hpp"

namespace dualym {
namespace {

ClusterWeights weights_of(const SpinFoam& foam, SummedCaches& caches) {
  const auto log2_sites = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(foam.torus().sites())));
  return {foam, caches.tensors, caches.network, std::min(caches.log2_clusters, log2_sites)};
}

}  // namespace

SummedFoam::SummedFoam(const SamplerSetup& setup)
    : spins(setup.model.torus),
      classes(spins),
      weights(weights_of(spins, setup.workspace->shared<SummedCaches>())),
      census(Census::of_empty_foam(setup.model.torus.sites())),
      tuning_(&setup.workspace->tuning) {}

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

void SummedFoam::restore(const State& state) {
  census = {.sign_flips = state.at("sign").at(0) < 0 ? 1 : 0};
  spins.torus().box().for_each(
      [&](const Coord& x) { census.add_site(x, spins.spins(static_cast<int>(spins.torus().number(x)))); });
}

}  // namespace dualym
