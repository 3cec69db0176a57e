#include "dualym/hamiltonian/samplers/scales.hpp"

#include <algorithm>
#include <array>
#include <bit>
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
constexpr SignTable kHoneycombSigns{{{2, 1e-5}, {1.6, 5e-4}, {1.3, 6.4e-3}, {1, 0.041}}};
constexpr SignTable kHigherHoneycombSigns{{{2, 1e-5}, {1.6, 5e-4}, {1.3, 0.013}, {1, 0.15}}};
constexpr SignTable kTriangularSigns{{{2.5, 1e-5}, {2, 2.2e-4}, {1.6, 2.4e-3}, {1.3, 7.6e-3}}};
constexpr SignTable kHigherTriangularSigns{{{2.5, 1e-5}, {2, 4.7e-4}, {1.6, 7.4e-3}, {1.3, 0.06}}};
constexpr SignTable kSpinHalfSigns{{{2.5, 5e-6}, {2, 3e-5}, {1.5, 2.7e-4}, {1, 1.4e-3}}};
constexpr SignTable kSpaceSigns{{{3, 1e-5}, {2.5, 1.7e-4}, {2.25, 1.2e-3}, {2, 0.01}}};

/// Of a regular lattice that is no chain. A level's sign is lower still.
const SignTable& sign_table(const Model& model, int top) {
  if (model.shape.dimensions == 3) return top == 1 ? kSpinHalfSigns : kSpaceSigns;
  if (model.geometry == Geometry::kHoneycomb) return top == 2 ? kHoneycombSigns : kHigherHoneycombSigns;
  if (model.geometry == Geometry::kTriangular) return top == 2 ? kTriangularSigns : kHigherTriangularSigns;
  return top == 2 ? kPlaneSigns : kHigherPlaneSigns;
}

double loss_rate(const SignTable& table, double g2) {
  std::size_t k = 1;
  while (k + 1 < table.size() && g2 < table[k][0]) ++k;
  const double along = (1 / g2 - 1 / table[k - 1][0]) / (1 / table[k][0] - 1 / table[k - 1][0]);
  if (along > 1) return table[k][1] * table[k][0] / g2;  // from there on it grows only as the events do
  return table[k - 1][1] * std::pow(table[k][1] / table[k - 1][1], along);
}

/// Each face brings half the magnetic term's factor.
double energy_of_its_events(const Surface& surface, const Setting& setting) {
  return static_cast<double>(surface.size()) * setting.unit() * setting.x() / 2;
}

/// At no cost in K. On a cubic lattice, a string must run in three directions for that.
bool may_go_round_a_cube(const Lattice& lattice, const Sector& sector) {
  if (!lattice.tiling) return sector.has_corners;
  unsigned directions = 0;
  for (const int link : sector.string) directions |= 1U << lattice.tiling->links[link].kind;
  return std::popcount(directions) == 3;
}

}  // namespace

// A plaquette has 2 x <tr U / 2> events in a unit of the foam's time, and each corner of a string about x / 2.
double events_in_unit_time(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  const double plaquette = std::min(setting.x() / lattice.mean_loop, setting.top == 1 ? 0.33 : 0.8);
  const double corners = sector.has_corners ? sector.length() / 2.0 : 0;
  return (2 * plaquette * lattice.plaquette_count() + corners / 2) * setting.x() * setting.unit();
}

int faces_to_cross(const Lattice& lattice, const Sector& sector) {
  const auto strip = std::ranges::find(lattice.strips, sector.windings, &Strip::windings);
  return strip == lattice.strips.end() || !sector.charges.empty() ? sector.length()
                                                                  : static_cast<int>(strip->faces.size());
}

// A rough string moves as the mean of its links. A straight one needs an event for each face beside it, and its kinks
// are free once x is as large as the K of one.
double hopping_of_the_string(const Lattice& lattice, const Sector& sector, const Setting& setting) {
  const int faces = faces_to_cross(lattice, sector);
  const double rough = setting.unit() * setting.x() / std::max(1, std::min(faces, sector.length()));
  if (sector.has_corners || sector.has_bends) return rough;
  return std::min(rough, setting.unit() / 2 * std::pow(2 * setting.x() / electric_of_two_kinks(lattice), faces));
}

double electric_of_two_kinks(const Lattice& lattice) {
  const Plaquette& any = lattice.plaquettes.front();
  return lattice.mean_loop / any.length() * (any.length() % 2 == 1 ? 1 : 2);
}

double expected_sign(const Model& model, const Setting& setting, double time) {
  const Shape& shape = model.shape;
  if (model.graph || (shape.dimensions == 2 && setting.top == 1)) return 1;
  const int count = model.lattice().plaquette_count();
  const int in_a_cell = model.lattice().tiling->plaquettes_in_a_cell();
  const bool is_a_chain = shape.dimensions == 2 && count <= in_a_cell * std::max(shape.extents[0], shape.extents[1]);
  if (is_a_chain && model.geometry != Geometry::kSquare) return 1;  // nothing was measured there
  // Negative weights need neighbours, of which an open lattice has fewer.
  const double inside = count / (model.box().cells() * static_cast<double>(in_a_cell));
  const double plaquettes = is_a_chain ? count - 1 : count * inside * inside;
  const double rate = loss_rate(is_a_chain ? kChainSigns : sign_table(model, setting.top), setting.usual_g2());
  return std::exp(-rate * plaquettes * time * model.coefficients.energy_scale());
}

// At a level the plaquette's mean may come near its bound. The theory is then deconfined, and no plane is too large.
double energy_of_planes(const Model& model, const Setting& setting, double plaquette) {
  constexpr double kEntropy = 1.6;  // of the orders of a plane's events, for each of them
  constexpr double kMostWhenConfined = 0.9;
  constexpr double kOfTheFirstFace = 0.5;  // at strong coupling, where each further one brings a power of x
  const double share = 2 * std::abs(plaquette) / Algebra(model.level).dimension(1);
  const double of_a_face = std::min(kEntropy * share, model.is_deformed() ? 1 : kMostWhenConfined);
  double energy = 0;
  for (const Surface& plane : model.lattice().planes)
    energy += energy_of_its_events(plane, setting) * std::pow(of_a_face, plane.size() - 1) *
              std::max(kOfTheFirstFace, of_a_face);
  return energy;
}

// Its sideways motion has the energy T / 2 while it does not get round, and none once it often does.
double energy_of_round_trips(const Lattice& lattice, const Sector& sector, const Setting& setting, double time) {
  if (!lattice.tiling || sector.windings == 0) return 0;
  const Shape& box = lattice.tiling->box;
  const double hops = hopping_of_the_string(lattice, sector, setting) * time;
  double energy = 0;
  for (int across = 0; across < box.dimensions; ++across) {
    const bool winds_another_way = (sector.windings & ~(1U << across)) != 0;
    const int steps = box.extents[across];
    if (!box.periodic[across] || !winds_another_way) continue;
    const double chance = std::min(chance_of_events(hops, steps), std::exp(-steps * steps / (4 * hops + steps)));
    energy += std::min(0.5, 2 * steps * chance) / time;
  }
  return energy;
}

double energy_of_cubes(const Lattice& lattice, const Sector& sector, const Setting& setting, double plaquette,
                       double time) {
  constexpr double kEntropy = 4;  // of the orders of its events
  double energy = 0;
  for (const Surface& cube : lattice.cubes)
    energy += kEntropy * energy_of_its_events(cube, setting) * std::pow(std::abs(plaquette), cube.size() - 1);
  if (lattice.cubes.empty() || !may_go_round_a_cube(lattice, sector)) return energy;
  const auto faces = static_cast<int>(lattice.cubes.front().size());
  return energy + faces * chance_of_events(setting.unit() * setting.x() * time / 2, faces) / time;
}

double expected_bytes(const Lattice& lattice, const Sector& sector, const Setting& setting, double time) {
  constexpr double kBytesAtACorner = 16 * 1.5;  // in arrays with room to grow
  constexpr double kBytesOfAPlaquette = 300;
  const double of_an_event = kBytesAtACorner * lattice.plaquettes.front().length();
  return lattice.plaquette_count() * kBytesOfAPlaquette +
         of_an_event * events_in_unit_time(lattice, sector, setting) * time;
}

}  // namespace dualym::hamiltonian
