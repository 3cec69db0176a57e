#include "dualym/hamiltonian/samplers/scales.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace dualym::hamiltonian {
namespace {

/// The chance of at least so many events of a Poisson process with this mean, from above.
double chance_of_events(double mean, int events) {
  return std::min(1.0, std::pow(mean, events) / std::tgamma(events + 1));
}

/// -ln sign for each plaquette and unit of time, against g^2. Its logarithm is interpolated in 1 / g^2.
using SignTable = std::array<std::array<double, 2>, 4>;
// `benchmark.py foam_signs` measures them. Where it finds no signal, the last entry is extrapolated.
constexpr SignTable kChainSigns{{{2, 1e-4}, {1.5, 1.2e-3}, {1, 0.014}, {0.5, 0.1}}};
constexpr SignTable kPlaneSigns{{{2, 1.5e-4}, {1.6, 1.4e-3}, {1.3, 8e-3}, {1, 0.033}}};
constexpr SignTable kHigherPlaneSigns{{{2, 1.5e-4}, {1.6, 3.6e-3}, {1.3, 0.045}, {1, 0.2}}};
constexpr SignTable kSpinHalfSigns{{{2.5, 5e-6}, {2, 3e-5}, {1.5, 2.7e-4}, {1, 1.4e-3}}};
constexpr SignTable kSpaceSigns{{{3, 1e-5}, {2.5, 1.7e-4}, {2.25, 1.2e-3}, {2, 0.01}}};

double loss_rate(const SignTable& table, double g2) {
  std::size_t k = 1;
  while (k + 1 < table.size() && g2 < table[k][0]) ++k;
  const double along = (1 / g2 - 1 / table[k - 1][0]) / (1 / table[k][0] - 1 / table[k - 1][0]);
  if (along > 1) return table[k][1] * table[k][0] / g2;  // from there on it grows only as the events do
  return table[k - 1][1] * std::pow(table[k][1] / table[k - 1][1], along);
}

}  // namespace

// A plaquette has 2 x <tr U / 2> events in a unit of the foam's time, and each corner of a string about x / 2.
double events_in_unit_time(const Shape& shape, const Sector& sector, const Setting& setting) {
  const double plaquette = std::min(setting.x() / 3, setting.top == 1 ? 0.33 : 0.8);
  const double corners = sector.has_corners() ? sector.length(shape) / 2.0 : 0;
  return (2 * plaquette * shape.plaquettes() + corners / 2) * setting.x() * setting.unit();
}

// A rough string moves as the mean of its links. A straight one needs an event for each, and its kinks are free from
// x = 3/4 on.
double hopping_of_the_string(const Shape& shape, const Sector& sector, const Setting& setting) {
  constexpr double kRoughening = 0.75;
  const int length = sector.length(shape);
  const double rough = setting.unit() * setting.x() / length;
  if (sector.has_corners()) return rough;
  return std::min(rough, setting.unit() / 2 * std::pow(setting.x() / kRoughening, length));
}

double expected_sign(const Shape& shape, const Setting& setting, double time) {
  if (shape.dimensions == 2 && setting.top == 1) return 1;
  const bool is_a_chain = shape.plaquettes() <= std::max(shape.extents[0], shape.extents[1]);
  const SignTable* table = is_a_chain ? &kChainSigns : (setting.top == 2 ? &kPlaneSigns : &kHigherPlaneSigns);
  if (shape.dimensions == 3) table = setting.top == 1 ? &kSpinHalfSigns : &kSpaceSigns;
  // Negative weights need neighbours, of which an open lattice has fewer.
  const double inside = shape.plaquettes() / static_cast<double>(Shape{shape.dimensions, shape.extents}.plaquettes());
  const double plaquettes = is_a_chain ? shape.plaquettes() - 1 : shape.plaquettes() * inside * inside;
  return std::exp(-loss_rate(*table, setting.g2) * plaquettes * time);
}

double energy_of_planes(const Shape& shape, const Setting& setting, double plaquette) {
  constexpr double kEntropy = 1.6;  // of the orders of a plane's events, for each of them
  double energy = 0;
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    for (int nu = mu + 1; nu < shape.dimensions; ++nu) {
      if (!shape.periodic[mu] || !shape.periodic[nu]) continue;
      const int area = shape.extents[mu] * shape.extents[nu];
      energy +=
          shape.extents[3 - mu - nu] * area / setting.g2 * std::pow(std::clamp(kEntropy * plaquette, 0.0, 0.9), area);
    }
  }
  return energy;
}

// Its sideways motion has the energy T / 2 while it does not get round, and none once it often does.
double energy_of_round_trips(const Shape& shape, const Sector& sector, const Setting& setting, double time) {
  const double hops = hopping_of_the_string(shape, sector, setting) * time;
  double energy = 0;
  for (int across = 0; across < shape.dimensions; ++across) {
    const bool winds_another_way = std::ranges::count(sector.winding, true) > (sector.winding[across] ? 1 : 0);
    const int steps = shape.extents[across];
    if (!shape.periodic[across] || !winds_another_way) continue;
    const double chance = std::min(chance_of_events(hops, steps), std::exp(-steps * steps / (4 * hops + steps)));
    energy += std::min(0.5, 2 * steps * chance) / time;
  }
  return energy;
}

// A string that runs in three directions goes round a cube at no cost in K.
double energy_of_cubes(const Shape& shape, const Sector& sector, const Setting& setting, double plaquette,
                       double time) {
  constexpr int kFaces = 6;
  constexpr double kEntropy = 8;  // of the orders of its events
  if (shape.dimensions < 3) return 0;
  const double of_the_vacuum = shape.plaquettes() / setting.g2 * kEntropy * std::pow(plaquette, kFaces);
  if (sector.directions() < 3) return of_the_vacuum;
  return of_the_vacuum + kFaces * chance_of_events(setting.unit() * setting.x() * time / 2, kFaces) / time;
}

double expected_bytes(const Shape& shape, const Sector& sector, const Setting& setting, double time) {
  constexpr double kBytesOfAnEvent = 4 * 16 * 1.5;  // at four corners, in arrays with room to grow
  constexpr double kBytesOfAPlaquette = 300;
  return shape.plaquettes() * kBytesOfAPlaquette + kBytesOfAnEvent * events_in_unit_time(shape, sector, setting) * time;
}

}  // namespace dualym::hamiltonian
