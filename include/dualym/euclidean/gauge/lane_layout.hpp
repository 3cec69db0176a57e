// Which site each lane of a vector holds. As in Grid (arXiv:1512.03487), every lane has a box of the domain to itself,
// and all boxes have one shape. A packet holds the same place of each box, so its neighbours are whole packets too.
//
//     the domain                  lane 0   g 0 1 2 3 g      g: a ghost, which is a copy of
//     0 1 2 3 4 5 6 7             lane 1   g 4 5 6 7 g         a site of another box or rank
#pragma once

#include <vector>

#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {

class LaneLayout {
 public:
  struct Slot {
    int packet;
    int lane;

    bool operator==(const Slot&) const = default;
  };

  /// `lanes` is 1, 2, 4 or 8.
  LaneLayout(const Domain& domain, int lanes);

  [[nodiscard]] int lanes() const { return static_cast<int>(shifts_.size()); }
  /// Lane 0's box, which names the packets, and the same with its ghosts.
  [[nodiscard]] const Box& inner() const { return inner_; }
  [[nodiscard]] const Box& stored() const { return stored_; }
  /// Whether the lattice is whole, too large for a cache, and cut so that a packet and its copies lie in one sheet of
  /// fixed x2 and x3. An update then goes through it in tiles.
  [[nodiscard]] bool tiled() const { return tiled_; }
  [[nodiscard]] int packet(const Coord& place) const;
  /// What to add to an inner packet's number to move one step forward (+1) or back (-1).
  [[nodiscard]] int step(const Coord& place, int mu, int side) const;

  /// The site that a lane holds. All lanes of a packet have one parity.
  [[nodiscard]] Coord site(const Coord& place, int lane) const;
  /// The one slot that counts for a site of the domain or its halo. Boxes that do not fit overlap, which makes copies.
  [[nodiscard]] Slot home(Coord x) const;

 private:
  /// Cuts each direction into so many boxes, and returns the cost of a pass.
  double cut(const Coord& parts);
  [[nodiscard]] int offset(int mu, int part) const;

  Domain domain_;
  Coord parts_{};
  Coord spacing_{};  ///< of the boxes
  int skew_ = -1;    ///< a direction along which boxes at an odd offset are moved, to keep their parity
  bool tiled_ = false;
  Box inner_;
  Box stored_;
  std::vector<Coord> shifts_;  ///< by lane
};

}  // namespace dualym::euclidean
