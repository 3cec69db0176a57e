// The unit cells of the regular lattices. docs/lattices.md draws them.
#pragma once

#include <array>
#include <string_view>
#include <vector>

#include "dualym/hamiltonian/space/graph.hpp"
#include "dualym/hamiltonian/space/shape.hpp"

namespace dualym::hamiltonian {

/// One of a cell's sites, links or plaquettes. In a UnitCell, `cell` counts from the cell at hand.
struct Part {
  Place cell{};
  int kind = 0;

  [[nodiscard]] Part from(const Place& origin) const { return {cell + origin, kind}; }
  auto operator<=>(const Part&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// A linear map of whole coordinates, by the images of the three axes.
using Rotation = std::array<Place, 3>;

enum class Geometry { kSquare, kTriangular, kHoneycomb };

struct UnitCell {
  struct Bond {
    std::string_view name;
    std::array<Part, 2> sites;
    std::array<int, 2> legs;
  };
  struct Face {
    std::string_view name;
    std::vector<Part> links;  ///< in order round it
    int normal = 2;           ///< the direction across it
  };
  /// A straight row of plaquettes.
  struct Row {
    int along;  ///< the direction in which each step goes one cell on
    int across;
    Place step;
    std::vector<Part> faces;  ///< of one step, in their order
  };

  std::array<Position, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};  ///< its edges in space
  int edge = 1;                       ///< the number of steps of whole coordinates along each
  std::vector<Place> sites{Place{}};  ///< in those coordinates
  std::vector<Bond> bonds;
  std::vector<Face> faces;
  std::vector<Part> solid;  ///< the faces of a closed surface, if the cell has one
  std::vector<Row> rows;
  std::vector<Part> way_along_x;     ///< the links from its first site to that of the next cell
  std::vector<Rotation> generators;  ///< of the point group
};

/// In three dimensions, the square one is cubic.
const UnitCell& unit_cell(Geometry geometry);

}  // namespace dualym::hamiltonian
