#include "dualym/samplers/summed/homology_move.hpp"

#include <cmath>

namespace dualym {

// The power 0 makes the guess exact for a lone wrapped plane, whose weight is c^area.
HomologyMove::HomologyMove(const CharacterExpansion& expansion, SummedFoam& foam)
    : foam_(&foam), faces_(expansion, 0) {}

bool HomologyMove::attempt(int plane, const Box& sites, SerialRandom& random, MoveNoise* noise, MoveCounts& counts) {
  SpinFoam& foam = foam_->spins;
  sites_.clear();
  spins_.clear();
  ScaledReal first;
  ScaledReal second;
  int gain = 0;
  sites.for_each([&](const Coord& x) {
    const int site = sites_.emplace_back(static_cast<int>(foam.torus().number(x)));
    const int from = foam.plaquette(site, plane);
    const int to = faces_->step(from, random);
    spins_.push_back({from, to});
    first *= {faces_->first(from, to)};
    second *= {faces_->second(from, to)};
    gain += foam_->census.sign() * (to - from);
  });
  const double u = uniform(random());
  if (noise != nullptr) noise->tested(MoveNoise::kPlaneFirst, u, first.value(), gain);
  if (!is_below(u, first.value(), random)) return false;

  const auto set_spins = [&](int which) {
    for (std::size_t k = 0; k < sites_.size(); ++k) foam.set_plaquette(sites_[k], plane, spins_[k][which]);
  };
  const unsigned colours = colours_along(kPlanes[plane][0]) | colours_along(kPlanes[plane][1]);
  const double ratio = foam_
                           ->contracted_ratio(
                               {sites_, colours}, [&] { set_spins(1); }, counts)
                           .value_or(0);
  second *= {std::abs(ratio)};
  const double v = uniform(random());
  if (noise != nullptr) noise->tested(MoveNoise::kPlaneSecond, v, second.value(), gain);
  if (!is_below(v, second.value(), random)) {
    set_spins(0);
    return false;
  }
  foam_->weights.commit();
  for (std::size_t k = 0; k < sites_.size(); ++k) foam_->book(sites_[k], transverse(plane), spins_[k][0], spins_[k][1]);
  if (ratio < 0) ++foam_->census.sign_flips;
  ++foam_->census.twists[plane];
  return true;
}

}  // namespace dualym
