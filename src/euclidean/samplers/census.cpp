#include "dualym/euclidean/samplers/census.hpp"

#include <algorithm>
#include <cstddef>

#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/observables.hpp"

namespace dualym::euclidean {

void Census::add_site(const Coord& x, const VertexSpins& spins) {
  for (int plane = 0; plane < 6; ++plane) {
    const int two_j = spins.spin(forward_face(plane, x));
    ++plaquettes.at(two_j);
    if (x[kPlanes[plane][0]] == 0 && x[kPlanes[plane][1]] == 0) twists[plane] += two_j;
  }
}

double Census::mean_spin() const {
  std::int64_t all = 0;
  std::int64_t twice_spins = 0;
  for (int two_j = 0; two_j <= kMaxTwoJ; ++two_j) {
    all += plaquettes[two_j];
    twice_spins += two_j * plaquettes[two_j];
  }
  return static_cast<double>(twice_spins) / static_cast<double>(2 * all);
}

bool Census::agrees_with(const Census& other) const {
  const auto same_parity = [](std::int64_t a, std::int64_t b) { return (a - b) % 2 == 0; };
  return plaquettes == other.plaquettes && sign() == other.sign() &&
         std::ranges::equal(twists, other.twists, same_parity);
}

Schema dual_observables(const Model& model) {
  // A cube of a high spin is six of the 6 V plaquettes, and lingers for much longer than the rest of the foam.
  constexpr double kLingering = 20;
  Schema schema = shared_observables(within_dual_limit(model));
  schema.observables.back().event = std::min(1.0, kLingering / static_cast<double>(model.torus.sites()));
  schema.observables.push_back({.name = "twist", .meaning = "the mean of twist_by_plane", .event = 2.0 / 6});
  schema.observables.push_back({.name = "twist_by_plane",
                                .meaning = "the twisted partition function over the periodic one",
                                .axes = {plane_axis()},
                                .event = 2});
  schema.observables.push_back(slope_terms());
  return schema;
}

DualMeter::DualMeter(const Schema& schema, const Model& model)
    : width_(schema.width()),
      spin_(schema.columns("spin")),
      plaquette_(schema.columns("plaquette")),
      distribution_(schema.columns("spin_distribution")),
      twist_(schema.columns("twist")),
      twist_by_plane_(schema.columns("twist_by_plane")),
      slope_terms_(schema.columns(kSlopeTerms)),
      total_(6 * static_cast<double>(model.torus.sites())) {}

DualMeter::DualMeter(const Model& model, const CharacterExpansion& expansion)
    : DualMeter(dual_observables(model), model) {
  for (int n = 0; n <= expansion.top(); ++n) {
    // A spin whose coefficient is this small is never reached.
    const auto over_a = [&](const std::vector<double>& series) {
      return expansion.a[n] > 1e-300 ? series[n] / expansion.a[n] : 0;
    };
    const double value = plaquette_values_.emplace_back(over_a(expansion.plaquette));
    const double of_log_weight = over_a(expansion.a_slope);
    slopes_.push_back({value, of_log_weight, over_a(expansion.plaquette_slope) - value * of_log_weight});
  }
}

void DualMeter::linear_columns(std::span<const double> plaquettes, std::vector<double>& columns) const {
  columns.assign(width_, 0);
  for (std::size_t n = 0; n < plaquette_values_.size(); ++n) {
    const double fraction = plaquettes[n] / total_;
    spin_.of(columns)[0] += fraction * static_cast<double>(n) / 2;
    plaquette_.of(columns)[0] += fraction * plaquette_values_[n];
    distribution_.of(columns)[n] = fraction;
  }
}

Slopes DualMeter::mean_slopes(const Census& census) const {
  Slopes mean;
  for (std::size_t n = 0; n < slopes_.size(); ++n) {
    const double fraction = static_cast<double>(census.plaquettes[n]) / total_;
    mean.plaquette += fraction * slopes_[n].plaquette;
    mean.of_log_weight += fraction * slopes_[n].of_log_weight;
    mean.of_plaquette += fraction * slopes_[n].of_plaquette;
  }
  return mean;
}

void DualMeter::measure(const Census& census, Measurement& measurement) const {
  std::array<double, kMaxTwoJ + 1> plaquettes{};
  std::copy(census.plaquettes.begin(), census.plaquettes.end(), plaquettes.begin());
  measurement.sign = census.sign();
  linear_columns(plaquettes, measurement.values);
  double& twist = twist_.of(measurement.values)[0];
  for (std::size_t plane = 0; plane < 6; ++plane) {
    twist += twist_by_plane_.of(measurement.values)[plane] = census.twists[plane] % 2 == 0 ? 1 : -1;
  }
  twist /= 6;
  mean_slopes(census).write(total_, slope_terms_.of(measurement.values));
}

}  // namespace dualym::euclidean
