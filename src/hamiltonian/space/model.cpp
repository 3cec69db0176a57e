#include "dualym/hamiltonian/space/model.hpp"

#include <list>
#include <tuple>
#include <utility>

#include "dualym/hamiltonian/space/homology.hpp"
#include "dualym/hamiltonian/space/paths.hpp"
#include "dualym/hamiltonian/space/starts.hpp"

namespace dualym::hamiltonian {
namespace {

/// What make() gave for this key. Each place that calls it has a list of its own.
template <class Key, class Make>
const auto& remembered(const Key& key, Make make) {
  static std::list<std::pair<Key, decltype(make())>> known;
  for (const auto& [its_key, value] : known) {
    if (its_key == key) return value;
  }
  return known.emplace_back(key, make()).second;
}

/// Compares a graph by its content, since each reading of an option makes a new copy.
struct SameGraph {
  std::shared_ptr<const NamedGraph> named;

  bool operator==(const SameGraph& other) const { return named == other.named || named->graph == other.named->graph; }
};

}  // namespace

bool Model::is_plain() const {
  return geometry == Geometry::kSquare && !graph && !is_deformed() && coefficients == Coefficients{} &&
         charge_spin == 1 && !has_links() && !has_every_winding;
}

bool Model::has_holes() const {
  if (!graph) return shape.periodic_directions() != 0;
  const Lattice& own = lattice();
  return remembered(&own, [&] { return !seams_of(own).empty(); });
}

Shape Model::box() const {
  Shape cells = shape;
  for (int mu = 0; mu < shape.dimensions; ++mu)
    cells.extents[mu] += geometry == Geometry::kHoneycomb && !shape.periodic[mu] ? 1 : 0;
  return cells;
}

const Lattice& Model::lattice() const {
  const LegOrder order = is_deformed() ? LegOrder::kRound : LegOrder::kAny;
  if (graph) return remembered(std::pair{order, SameGraph{graph}}, [&] { return Lattice(graph->graph, order); });
  return remembered(std::tuple{order, geometry, shape},
                    [&] { return Lattice(Tiling(unit_cell(geometry), box()), order); });
}

const Sector& Model::sector() const {
  if (!charges) return sector_with({});
  const auto charge_at = [&](const Part& site) {
    return Charge{graph ? site.cell[0] : lattice().tiling.value().sites.at(site), charge_spin};
  };
  return sector_with({charge_at((*charges)[0]), charge_at((*charges)[1])});
}

const Sector& Model::sector_with(const std::vector<Charge>& some) const {
  const Lattice& own = lattice();
  const auto of_one_winding = [&] {
    if (own.tiling) return Sector(own, some, windings);
    const bool has_ends = !some.empty() && some.front().two_j % 2 == 1;
    return Sector(own, some, has_ends ? odd_ones(shortest_path(own, some[0].site, some[1].site, {})) : Path{});
  };
  return remembered(std::tuple{&own, some, windings, has_every_winding}, [&] {
    Sector sector = of_one_winding();
    sector.has_every_winding = has_every_winding;
    return sector;
  });
}

const std::vector<HiddenLoop>& Model::hidden_loops() const {
  const Lattice& own = lattice();
  return remembered(&own, [&] { return graph ? hamiltonian::hidden_loops(own) : std::vector<HiddenLoop>{}; });
}

const SymmetryOrbits& Model::orbits_of(const Sector& some) const {
  const Lattice& own = lattice();
  return remembered(std::tuple{&own, some.charges, some.windings}, [&] { return SymmetryOrbits(own, some); });
}

double Model::excess_of_a_distant_start(const Sector& some, int top) const {
  const Lattice& own = lattice();
  return remembered(std::tuple{&own, some.charges, some.windings, top, level}, [&] {
    SiteTable table(level);
    return hamiltonian::excess_of_a_distant_start(own, some, top, table);
  });
}

}  // namespace dualym::hamiltonian
