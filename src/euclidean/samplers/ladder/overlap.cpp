#include "dualym/euclidean/samplers/ladder/overlap.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <iterator>
#include <set>

#include "dualym/euclidean/lattice/displacements.hpp"

namespace dualym::euclidean {
namespace {

/// Twice the coordinates x0 and x3 of a point of the charges' plane. Plaquettes' centres are odd in both, links' in
/// one.
using Spot = std::array<int, 2>;

class Plane {
 public:
  explicit Plane(const Torus& torus) : torus_(torus), periods_{2 * torus.extents[0], 2 * torus.extents[3]} {}

  [[nodiscard]] Spot moved(Spot spot, int axis, int by) const {
    spot[axis] = (spot[axis] + by + periods_[axis]) % periods_[axis];
    return spot;
  }
  [[nodiscard]] bool inside(const Sheet& sheet, const Spot& cell) const {
    return sheet.contains(torus_, cell[0] / 2, cell[1] / 2);
  }
  template <class Keep>
  [[nodiscard]] std::vector<Spot> cells(Keep keep) const {
    std::vector<Spot> found;
    for (Spot cell{1, 1}; cell[0] < periods_[0]; cell[0] += 2) {
      for (cell[1] = 1; cell[1] < periods_[1]; cell[1] += 2) {
        if (keep(cell)) found.push_back(cell);
      }
    }
    return found;
  }

  /// Calls visit(map) for each translation and reflection that keeps a sheet, while it returns true.
  template <class Visit>
  void for_each_symmetry(const Sheet& sheet, Visit visit) const {
    const std::vector<Spot> marked = cells([&](const Spot& cell) { return inside(sheet, cell) != sheet.inverted; });
    for (Spot shift{}; shift[0] < periods_[0]; shift[0] += 2) {
      for (shift[1] = 0; shift[1] < periods_[1]; shift[1] += 2) {
        for (int mirrors = 0; mirrors < 4; ++mirrors) {
          const auto map = [&](Spot spot) {
            for (int axis = 0; axis < 2; ++axis)
              spot = moved(spot, axis, shift[axis] - 2 * (mirrors >> axis & 1) * spot[axis]);
            return spot;
          };
          const auto stays = [&](const Spot& cell) { return inside(sheet, map(cell)) != sheet.inverted; };
          if (std::ranges::all_of(marked, stays) && !visit(map)) return;
        }
      }
    }
  }

 private:
  Torus torus_;
  Spot periods_;
};

/// A step's plaquettes, which follow one another in time, and the links round them that the larger rung's source has.
struct Patch {
  Patch(const Plane& plane, const SheetStep& step)
      : cells(plane.cells(
            [&](const Spot& cell) { return plane.inside(step.larger, cell) && !plane.inside(step.smaller, cell); })) {
    const auto open = [&](const Spot& cell, int axis, int side) {
      return !plane.inside(step.larger, plane.moved(cell, axis, 2 * side));
    };
    // The moved source comes in two pieces if it runs along two opposite sides of the patch, and along neither other.
    const std::array<bool, 2> sides{open(cells.front(), 0, -1), open(cells.front(), 0, 1)};
    const std::array<bool, 2> ends{open(cells.front(), 1, -1), open(cells.back(), 1, 1)};
    const std::array<bool, 2> parted{sides[0] && sides[1] && !ends[0] && !ends[1],
                                     ends[0] && ends[1] && !sides[0] && !sides[1]};
    for (const Spot& cell : cells) {
      outer.emplace_back();
      for (int axis = 0; axis < 2; ++axis) {
        for (const int side : {1, -1}) {
          if (open(cell, axis, side))
            (parted[axis] && side < 0 ? far_side : outer.back()).push_back(plane.moved(cell, axis, side));
        }
      }
    }
  }

  std::vector<Spot> cells;
  std::vector<std::vector<Spot>> outer;  ///< by cell
  std::vector<Spot> far_side;
};

Coord lowest_corner(const Spot& spot) { return {spot[0] / 2, 0, 0, spot[1] / 2}; }

}  // namespace

Overlap::Overlap(const SpinFoam& foam, const Sheet& own, const SheetStep& step)
    : foam_(&foam), two_j_(own == step.larger ? 1 : 0) {
  const Torus& torus = foam.torus();
  const Plane plane(torus);
  const Patch patch(plane, step);
  const auto site_of = [&](const Spot& spot) { return static_cast<int>(torus.number(lowest_corner(spot))); };
  const std::size_t most_plaquettes = 2 * torus.extents[3];
  std::set<Spot> covered;
  std::set<std::set<Spot>> seen;
  plane.for_each_symmetry(own, [&](auto map) {
    std::set<Spot> cells;
    for (const Spot& cell : patch.cells) cells.insert(map(cell));
    std::set<Spot> wider = covered;
    wider.insert(cells.begin(), cells.end());
    if (wider.size() > most_plaquettes) return false;
    covered = wider;
    if (!seen.insert(cells).second) return true;

    const auto probe = [&](const Spot& original) {
      const Spot link = map(original);
      const int across = link[0] % 2;  // the axis of the plane that the link does not run along
      Probe result{site_of(link)};
      for (const int face : kLegFaces[foam.forward(result.site, across == 1 ? 0 : 3)]) result.mask.set_spin(face, 15);
      for (const int side : {1, -1}) {
        const Spot beside = plane.moved(link, across, side);
        if (cells.contains(beside)) result.mask.set_spin(forward_face(kChargePlane, lowest_corner(beside)), 0);
      }
      return result;
    };
    Place& place = places_.emplace_back(Place{.ring = std::ssize(cells) == torus.extents[3]});
    for (std::size_t k = 0; k < patch.cells.size(); ++k) {
      const Spot cell = map(patch.cells[k]);
      place.cells.push_back({site_of(cell),
                             forward_face(kChargePlane, lowest_corner(cell)),
                             {},
                             probe(plane.moved(patch.cells[k], 1, 1))});
      for (const Spot& link : patch.outer[k]) place.cells.back().outer.push_back(probe(link));
    }
    for (const Spot& link : patch.far_side) place.far_side.push_back(probe(link));
    return true;
  });
}

bool Overlap::is_private(const Probe& link) const {
  const auto& words = foam_->spins(link.site).words;
  return ((words[0] & link.mask.words[0]) | (words[1] & link.mask.words[1]) | (words[2] & link.mask.words[2])) == 0;
}

bool Overlap::has_a_private_one(const std::vector<Probe>& links) const {
  return std::ranges::any_of(links, [&](const Probe& link) { return is_private(link); });
}

// A flood fill, with a bit for each cell. It starts from the cells that have a private link on the source, and spreads
// across the private links between neighbours.
bool Overlap::joins_every_cell_to_the_source(const Place& place) const {
  const int count = static_cast<int>(place.cells.size());
  std::uint64_t dry = 0;
  for (int k = 0; k < count; ++k) dry |= std::uint64_t{has_a_private_one(place.cells[k].outer) ? 0U : 1U} << k;
  for (std::uint64_t before = 0; dry != before && dry != 0;) {
    before = dry;
    for (int k = 0; k < (place.ring ? count : count - 1); ++k) {
      const std::uint64_t neighbours = std::uint64_t{1} << k | std::uint64_t{1} << (k + 1 == count ? 0 : k + 1);
      const bool is_at_the_front = (dry & neighbours) != 0 && (dry & neighbours) != neighbours;
      if (is_at_the_front && is_private(place.cells[k].next)) dry &= ~neighbours;
    }
  }
  return dry == 0;
}

bool Overlap::pairs_off(const Place& place) const {
  for (const Cell& cell : place.cells) {
    if (foam_->spins(cell.site).spin(cell.face) != two_j_) return false;
  }
  return (place.far_side.empty() || has_a_private_one(place.far_side)) && joins_every_cell_to_the_source(place);
}

double Overlap::share() const {
  const auto paired = std::ranges::count_if(places_, [&](const Place& place) { return pairs_off(place); });
  return static_cast<double>(paired) / static_cast<double>(places_.size());
}

std::vector<Coord> Overlap::plaquettes() const {
  std::vector<Coord> corners;
  for (const Place& place : places_) {
    for (const Cell& cell : place.cells) corners.push_back(foam_->torus().coord(cell.site));
  }
  return corners;
}

}  // namespace dualym::euclidean
