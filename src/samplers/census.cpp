#include "dualym/samplers/census.hpp"

#include <algorithm>

namespace dualym {

void Census::add_site(const Coord& x, const VertexSpins& spins) {
  for (int plane = 0; plane < 6; ++plane) {
    const int two_j = spins.spin(forward_face(plane, x));
    ++plaquettes.at(two_j);
    if (x[kPlanes[plane][0]] == 0 && x[kPlanes[plane][1]] == 0) twists[plane] += two_j;
  }
}

Observables dual_observables(const Model& model) {
  return {{"spin"},
          {"plaquette"},
          {"spin_distribution", distribution_size(model.cutoff)},
          {"twist"},
          {"twist_by_plane", 6}};
}

DualMeter::DualMeter(const Model& model, const CharacterExpansion& expansion)
    : total_(6 * static_cast<double>(model.torus.sites())) {
  for (int n = 0; n <= expansion.top(); ++n) {
    // A spin whose coefficient is this small is never reached.
    plaquette_values_.push_back(expansion.a[n] > 1e-300 ? expansion.plaquette[n] / expansion.a[n] : 0);
  }
}

void DualMeter::linear_columns(std::span<const double> plaquettes, std::vector<double>& columns) const {
  columns.assign(kDistributionColumn + plaquette_values_.size() + 7, 0);
  for (std::size_t n = 0; n < plaquette_values_.size(); ++n) {
    const double fraction = plaquettes[n] / total_;
    columns[kSpinColumn] += fraction * static_cast<double>(n) / 2;
    columns[kPlaquetteColumn] += fraction * plaquette_values_[n];
    columns[kDistributionColumn + n] = fraction;
  }
}

void DualMeter::measure(const Census& census, Measurement& measurement) const {
  std::array<double, kMaxTwoJ + 1> plaquettes{};
  std::copy(census.plaquettes.begin(), census.plaquettes.end(), plaquettes.begin());
  measurement.sign = census.sign();
  linear_columns(plaquettes, measurement.values);
  const std::size_t twist = kDistributionColumn + plaquette_values_.size();
  for (std::size_t plane = 0; plane < 6; ++plane) {
    measurement.values[twist + 1 + plane] = census.twists[plane] % 2 == 0 ? 1 : -1;
    measurement.values[twist] += measurement.values[twist + 1 + plane];
  }
  measurement.values[twist] /= 6;
}

}  // namespace dualym
