#include "dualym/hamiltonian/space/rows.hpp"

#include <iterator>
#include <map>
#include <utility>

namespace dualym::hamiltonian {
namespace {

int third_direction(int one, int other) { return 3 - one - other; }

std::vector<int> row_from(Place x, const Tiling& tiling, const UnitCell::Row& kind) {
  std::vector<int> faces;
  for (int step = 0; step < tiling.box.extents[kind.along]; ++step, x = x + kind.step) {
    const std::vector<int> own = tiling.plaquettes.all_at(kind.faces, x);
    if (own.empty()) break;
    faces.insert(faces.end(), own.begin(), own.end());
  }
  return faces;
}

}  // namespace

std::vector<Surface> cubes_of(const Tiling& tiling) {
  std::vector<Surface> cubes;
  for (int cell = 0; cell < tiling.box.cells(); ++cell) {
    if (Surface cube = tiling.plaquettes.all_at(tiling.cell->solid, tiling.box.place(cell)); !cube.empty())
      cubes.push_back(std::move(cube));
  }
  return cubes;
}

std::vector<Surface> planes_of(const Tiling& tiling) {
  std::map<std::pair<int, int>, Surface> wrapped;  // by the direction across them, and their place along it
  for (int number = 0; number < tiling.plaquettes.size(); ++number) {
    const auto& [x, kind] = tiling.plaquettes[number];
    const int normal = tiling.cell->faces[kind].normal;
    if (tiling.box.periodic[(normal + 1) % 3] && tiling.box.periodic[(normal + 2) % 3])
      wrapped[{normal, x[normal]}].push_back(number);
  }
  std::vector<Surface> planes;
  planes.reserve(wrapped.size());
  for (auto& [where, plane] : wrapped) planes.push_back(std::move(plane));
  return planes;
}

std::vector<Rows> rows_by_plane(const Tiling& tiling, const UnitCell::Row& kind) {
  const int normal = third_direction(kind.along, kind.across);
  std::vector<Rows> planes;
  for (Place x{}; x[normal] < tiling.box.extents[normal]; ++x[normal]) {
    Rows rows;
    for (x[kind.across] = 0; x[kind.across] < tiling.box.extents[kind.across]; ++x[kind.across]) {
      if (std::vector<int> row = row_from(x, tiling, kind); !row.empty()) rows.push_back(std::move(row));
    }
    if (!rows.empty()) planes.push_back(std::move(rows));
  }
  return planes;
}

unsigned windings_of(const Shape& box, const UnitCell::Row& kind) {
  unsigned windings = 0;
  for (int mu = 0; mu < 3; ++mu) {
    if (kind.step[mu] == 0) continue;
    if (mu >= box.dimensions || !box.periodic[mu] || box.extents[mu] != box.extents[kind.along]) return 0;
    windings |= 1U << mu;
  }
  return windings;
}

void add_strips_and_belts(Lattice& lattice) {
  const Tiling& tiling = lattice.tiling.value();
  for (const UnitCell::Row& kind : tiling.cell->rows) {
    const unsigned windings = windings_of(tiling.box, kind);
    if (windings == 0) continue;
    for (const Rows& rows : rows_by_plane(tiling, kind)) {
      Belt belt;
      for (const std::vector<int>& row : rows) {
        belt.push_back(static_cast<int>(lattice.strips.size()));
        lattice.strips.push_back({windings, row, lattice.boundary_of(row)});
      }
      if (tiling.box.periodic[kind.across]) lattice.belts.push_back(std::move(belt));
    }
  }
}

std::vector<Strip> pairs_with(const Lattice& lattice, int plaquette) {
  std::map<int, int> shared;  // by neighbour, the number of links
  for (const int link : lattice.plaquettes[plaquette].links) {
    for (const int other : lattice.plaquettes_of_links[link]) ++shared[other];
  }
  shared.erase(plaquette);
  std::vector<Strip> pairs;
  for (const auto& [other, links] : shared) {
    const std::vector faces{plaquette, other};
    const std::vector<int> sides = lattice.boundary_of(faces);
    if (!sides.empty() && (links == 1 || !lattice.tiling)) pairs.push_back({0, faces, sides});
  }
  return pairs;
}

}  // namespace dualym::hamiltonian
