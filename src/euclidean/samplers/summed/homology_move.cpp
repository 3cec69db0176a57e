#include "dualym/euclidean/samplers/summed/homology_move.hpp"

#include <cmath>

namespace dualym::euclidean {

// The power 0 makes the guess exact for a lone wrapped plane, whose weight is c^area.
HomologyMove::HomologyMove(const CharacterExpansion& expansion, SummedFoam& foam)
    : foam_(&foam), faces_(expansion, 0) {}

bool HomologyMove::attempt(int plane, const Box& sites, SerialRandom& random, SweepControls* controls,
                           MoveCounts& counts) {
  SpinFoam& foam = foam_->spins;
  change_.start(plane);
  ScaledReal first;
  ScaledReal second;
  int gain = 0;
  sites.for_each([&](const Coord& x) {
    const int site = change_.corners.emplace_back(static_cast<int>(foam.torus().number(x)));
    const int from = foam.plaquette(site, plane);
    const int to = faces_->step(from, random);
    change_.steps.push_back({site, from, to});
    first *= {faces_->first(from, to)};
    second *= {faces_->second(from, to)};
    gain += foam_->census.sign() * (to - from);
  });
  const double u = uniform(random());
  if (controls != nullptr) controls->tested(SweepControls::kPlaneFirst, u, first.value(), gain);
  if (!is_below(u, first.value(), random)) return false;

  const auto second_stage = [&](double ratio) {
    second *= {std::abs(ratio)};
    const double v = uniform(random());
    if (controls != nullptr) controls->tested(SweepControls::kPlaneSecond, v, second.value(), gain);
    return is_below(v, second.value(), random);
  };
  if (!foam_->attempt(change_, {}, counts, second_stage)) return false;
  ++foam_->census.twists[plane];
  return true;
}

}  // namespace dualym::euclidean
