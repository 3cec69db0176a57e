// The measurement that joins one rung of the ladder to the next.
#pragma once

#include <cstdint>
#include <vector>

#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"

namespace dualym::euclidean {

/// Tells whether a foam of one rung is among those that a step pairs off with foams of the rung at its other end.
///
/// A link is private if no plaquette outside the step is on it. The step's plaquettes must all be empty in the smaller
/// rung, or all of spin 1/2 in the larger. Each must also be joined to the moved part of the source through private
/// links. Integrating those links then leads the source back round the plaquettes, for a factor 1/2 each, whatever the
/// rest of the foam does. A step that parts one loop or joins two needs a private link on its far side as well.
class Overlap {
 public:
  Overlap(const SpinFoam& foam, const Sheet& own, const SheetStep& step);

  /// At the step's own place.
  [[nodiscard]] bool pairs_off() const { return pairs_off(places_.front()); }
  /// The share of the step's places at which the foam pairs off. They are its images under the rung's symmetries.
  [[nodiscard]] double share() const;
  /// The lowest corners of the plaquettes at all those places.
  [[nodiscard]] std::vector<Coord> plaquettes() const;

 private:
  /// Bits of one vertex's spins.
  struct Probe {
    int site = 0;
    VertexSpins mask;
  };
  struct Cell {
    int site;
    int face;
    std::vector<Probe> outer;  ///< its links on the moved source
    Probe next;                ///< the link to the next cell, if there is one
  };
  struct Place {
    std::vector<Cell> cells;
    bool ring = false;
    std::vector<Probe> far_side;
  };

  [[nodiscard]] bool is_private(const Probe& link) const;
  [[nodiscard]] bool has_a_private_one(const std::vector<Probe>& links) const;
  [[nodiscard]] bool joins_every_cell_to_the_source(const Place& place) const;
  [[nodiscard]] bool pairs_off(const Place& place) const;

  const SpinFoam* foam_;
  int two_j_;
  std::vector<Place> places_;
};

}  // namespace dualym::euclidean
