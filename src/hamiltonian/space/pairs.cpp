#include "dualym/hamiltonian/space/pairs.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numeric>
#include <span>
#include <stdexcept>
#include <utility>

#include "dualym/hamiltonian/space/paths.hpp"

namespace dualym::hamiltonian {
namespace {

Place first_cell_of_a_pair(const Shape& box, int distance) {
  Place first{};
  for (int mu = 0; mu < box.dimensions; ++mu) {
    if (!box.periodic[mu]) first[mu] = (box.extents[mu] - 1 - (mu == 0 ? distance : 0)) / 2;
  }
  return first;
}

Path path_along_x(const Tiling& tiling, Place x, int cells) {
  Path path;
  for (int step = 0; step < cells; ++step, ++x[0])
    std::ranges::copy(tiling.links.all_at(tiling.cell->way_along_x, x), std::back_inserter(path));
  return path;
}

/// Whether a square lattice has the symmetry that exchanges x with this direction.
bool is_like_x(const Model& model, int mu) {
  const Shape& box = model.shape;
  return model.geometry == Geometry::kSquare && box.periodic[0] && box.periodic[mu] &&
         box.extents[mu] == box.extents[0];
}

/// On a square lattice, whose links have the kind of their direction.
StraightString string_along(int mu, const Tiling& tiling, Place x, int cells) {
  StraightString string{.from = tiling.sites.at({x})};
  for (int step = 0; step < cells; ++step, ++x[mu]) string.links.push_back(tiling.links.at({x, mu}));
  string.to = tiling.sites.at({x});
  return string;
}

/// A charge of spin 1/2 walks along the path. With `is_new`, it leaves its partner at the start.
void walk(const Lattice& lattice, int site, const Path& path, bool is_new, std::vector<FluxStep>& steps) {
  for (const int link : path) {
    const int next = lattice.links[link].other_end(site);
    steps.push_back({link, {{{site, std::exchange(is_new, false) ? 1 : -1}, {next, 1}}}});
    site = next;
  }
}

Path path_between_the_charges(const Model& model) {
  const Sector& sector = model.sector();
  const std::array ends{sector.charges[0].site, sector.charges[1].site};
  std::optional<unsigned> windings;
  if (sector.ends()) windings = sector.windings ^ windings_beside(model.lattice(), ends, sector.windings);
  return shortest_path(model.lattice(), ends[0], ends[1], windings);
}

bool goes_on_from_a_shorter_pair(const Model& model) { return !model.charges && model.charge_spin == 1; }

/// In an open box the pair grows at its two ends in turn.
std::vector<FluxStep> steps_from_the_shorter_pair(const Model& model, int distance) {
  const Tiling& tiling = model.lattice().tiling.value();
  const Place first = first_cell_of_a_pair(tiling.box, distance);
  const Place earlier_first = first_cell_of_a_pair(tiling.box, distance - 1);
  const bool grows_backwards = first != earlier_first;
  const Place start = grows_backwards ? earlier_first : first + Place{distance - 1};
  Path path = path_along_x(tiling, grows_backwards ? first : start, 1);
  if (grows_backwards) std::ranges::reverse(path);
  std::vector<FluxStep> steps;
  walk(model.lattice(), tiling.sites.at({start}), path, distance == 1, steps);
  return steps;
}

/// A higher spin is laid in strands of spin 1/2, all along one path.
std::vector<FluxStep> steps_to(const Model& model, int distance) {
  if (goes_on_from_a_shorter_pair(model)) return steps_from_the_shorter_pair(model, distance);
  const Lattice& lattice = model.lattice();
  const int start = (model.charges ? model.sector().charges : centred_pair(model, distance)).front().site;
  const Path path = model.charges
                        ? path_between_the_charges(model)
                        : path_along_x(lattice.tiling.value(), first_cell_of_a_pair(model.box(), distance), distance);
  std::vector<FluxStep> steps;
  for (int strand = 0; strand < model.charge_spin; ++strand) walk(lattice, start, path, true, steps);
  return steps;
}

Sector before(std::span<const FluxStep> steps, const Sector& after, const Lattice& lattice) {
  std::map<int, int> spins;
  for (const Charge& charge : after.charges) spins[charge.site] = charge.two_j;
  std::vector<int> links = after.string;
  for (const FluxStep& step : steps) {
    for (const Charge& change : step.changes) spins[change.site] -= change.two_j;
    links.push_back(step.link);
  }
  std::vector<Charge> charges;
  for (const auto& [site, two_j] : spins) {
    if (two_j > 0) charges.push_back({site, two_j});
  }
  Sector sector(lattice, charges, odd_ones(links));
  sector.has_every_winding = after.has_every_winding;
  return sector;
}

}  // namespace

std::vector<Charge> centred_pair(const Model& model, int distance) {
  const Tiling& tiling = model.lattice().tiling.value();
  const Place first = first_cell_of_a_pair(tiling.box, distance);
  return {{tiling.sites.at({first}), model.charge_spin},
          {tiling.sites.at({first + Place{distance}}), model.charge_spin}};
}

std::vector<StraightString> straight_strings(const Model& model, int distance) {
  const Tiling& tiling = model.lattice().tiling.value();
  Shape shifts = tiling.box;
  for (int mu = 0; mu < shifts.dimensions; ++mu) shifts.extents[mu] = shifts.periodic[mu] ? shifts.extents[mu] : 1;
  std::vector<StraightString> strings;
  for (int shift = 0; shift < shifts.cells(); ++shift) {
    const Place first = first_cell_of_a_pair(tiling.box, distance) + shifts.place(shift);
    strings.push_back(
        {tiling.sites.at({first}), tiling.sites.at({first + Place{distance}}), path_along_x(tiling, first, distance)});
    for (int mu = 1; mu < shifts.dimensions; ++mu) {
      if (is_like_x(model, mu)) strings.push_back(string_along(mu, tiling, first, distance));
    }
  }
  return strings;
}

Sector sector_at(const Model& model, int distance, int missing) {
  if (distance == kNoCharges) return before(steps_to(model, kOwnSector), model.sector(), model.lattice());
  const Sector& whole = distance == kOwnSector ? model.sector() : model.sector_with(centred_pair(model, distance));
  if (missing == 0) return whole;
  const std::vector<FluxStep> steps = steps_to(model, distance);
  if (missing > std::ssize(steps)) throw std::runtime_error("an ensemble's definition is malformed");
  return before(std::span(steps).last(missing), whole, model.lattice());
}

std::optional<int> other_side_of_the_tube(const Model& model) {
  if (model.charges) return kNoCharges;
  return model.flux_tube > 0 ? std::optional(model.flux_tube) : std::nullopt;
}

Sector sector_of_the_field(const Model& model) {
  return sector_at(model, other_side_of_the_tube(model).value_or(kOwnSector));
}

std::vector<int> distances_of_the_potential(const Model& model) {
  if (model.charges) return {kOwnSector};
  std::vector<int> distances(model.polyakov);
  std::iota(distances.begin(), distances.end(), 1);
  return distances;
}

double distance_of_the_charges(const Model& model) {
  const Lattice& lattice = model.lattice();
  const Path path = path_between_the_charges(model);
  if (!lattice.tiling) return static_cast<double>(path.size());
  const Tiling& tiling = *lattice.tiling;
  Place way{};
  int site = model.sector().charges.front().site;
  for (const int link : path) {
    const auto [from, to] = tiling.ends_of(tiling.links[link]);
    way = way +
          (site == lattice.links[link].from ? 1 : -1) * (tiling.coordinates_of(to) + -1 * tiling.coordinates_of(from));
    site = lattice.links[link].other_end(site);
  }
  const std::array<Position, 3>& axes = tiling.cell->axes;
  const auto component = [&](int k) { return way[0] * axes[0][k] + way[1] * axes[1][k] + way[2] * axes[2][k]; };
  return std::hypot(component(0), component(1), component(2)) / tiling.cell->edge;
}

std::string Rung::name() const {
  return fmt::format("pair-{}", distance) + (missing > 0 ? fmt::format("-less-{}", missing) : "");
}

std::vector<Rung> rungs_of(const Model& model) {
  std::vector<Rung> rungs;
  if (goes_on_from_a_shorter_pair(model)) rungs.push_back({kOwnSector});
  for (const int distance : distances_of_the_potential(model)) {
    const std::vector<FluxStep> steps = steps_to(model, distance);
    int missing = static_cast<int>(steps.size());
    if (!goes_on_from_a_shorter_pair(model)) rungs.push_back({distance, missing});
    for (const FluxStep& step : steps) {
      rungs.back().further = step;
      rungs.push_back({.distance = distance, .missing = --missing, .nearer = step.inverse()});
    }
  }
  return rungs;
}

}  // namespace dualym::hamiltonian
