#include "dualym/hamiltonian/samplers/scales.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"

namespace dualym::hamiltonian {
namespace {

/// Of a string of this many links between fixed ends. A pair of kinks costs 3 g^2 / 4 at strong coupling, and their
/// hopping takes that away near g^2 = 2.3. What is left is the lowest mode of a rough string.
double string_gap(const Setting& setting, int length) {
  const double kinks = std::max(0.0, 0.75 * setting.g2 - 4 / setting.g2);
  const double speed = std::min(2 / setting.g2, setting.top == 1 ? kInfinity : 1.5);
  return kinks + std::numbers::pi * speed / (length + 1);
}

/// A string that winds can lie anywhere across the lattice, and tunnels from one place to the next.
double tunnelling_gap(const Shape& shape, const Setting& setting, int length) {
  constexpr int kSmallLattice = 64;
  const double step = std::min(0.8, setting.x() / 1.8);
  const double least = shape.plaquettes() <= kSmallLattice ? 0.02 : 0.2;
  return std::max(least, string_gap(setting, length) * rounded_pow(step, length));
}

double lowest_gap(const Shape& shape, const Sector& sector, const Setting& setting) {
  double gap = vacuum_gap(setting);
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    if (sector.winding[mu]) gap = std::min(gap, tunnelling_gap(shape, setting, shape.extents[mu]));
  }
  if (!sector.charges) return gap;
  int length = 0;
  int directions = 0;
  for (int mu = 0; mu < shape.dimensions; ++mu) {
    const int apart = std::abs((*sector.charges)[0][mu] - (*sector.charges)[1][mu]);
    length += apart;
    directions += apart > 0 ? 1 : 0;
  }
  // Off the axes, many strings have the least length, and only their hopping parts them.
  if (directions > 1) gap = std::min(gap, std::numbers::pi / (setting.g2 * (length + 1)));
  return std::min(gap, string_gap(setting, length));
}

/// To two digits, which read well in a file.
double tidy(double time) { return std::stod(fmt::format("{:.2g}", time)); }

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

double vacuum_gap(const Setting& setting) {
  if (setting.top == 1) return std::max({3.3, 1.4 * setting.g2, 3.3 / setting.g2});
  return std::max(2.2, 1.3 * setting.g2 - 0.3);
}

double projection_time(const Model& model, const Sector& sector, const Setting& setting) {
  double decays = setting.top == 1 && model.shape.dimensions == 2 ? 12 : 10;  // less where the sign is at stake
  // Three dimensions deconfine early, and the check at twice the temperature has to stay below that.
  if (model.shape.dimensions == 3 && setting.g2 > (setting.top == 1 ? 2.2 : 2.8)) decays = 15;
  return model.projection.value_or(tidy(decays / lowest_gap(model.shape, sector, setting)));
}

double ladder_time(const Model& model, const Setting& setting) {
  constexpr double kDecays = 7;
  if (!setting.is_ground_state()) return 1 / setting.temperature;
  const Sector widest = with_pair(model.sector, model.shape, model.polyakov);
  return model.projection.value_or(tidy(kDecays / lowest_gap(model.shape, widest, setting)));
}

double vacuum_time(const Model& model, const Setting& setting) {
  constexpr double kLeastForTheCorrelator = 4;
  if (!setting.is_ground_state()) return 1 / setting.temperature;
  const double time = projection_time(model, model.sector, setting);
  return model.gap && !model.projection ? std::max(time, kLeastForTheCorrelator) : time;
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

double expected_bytes(const Shape& shape, const Setting& setting, double time) {
  constexpr double kBytesOfAnEvent = 4 * 16 * 1.5;  // at four corners, in arrays with room to grow
  constexpr double kBytesOfAPlaquette = 300;
  const double plaquette = std::min(setting.x() / 3, setting.top == 1 ? 0.33 : 0.8);
  const double events = 2 * plaquette * setting.x() * setting.unit() * time;
  return shape.plaquettes() * (kBytesOfAPlaquette + kBytesOfAnEvent * events);
}

}  // namespace dualym::hamiltonian
