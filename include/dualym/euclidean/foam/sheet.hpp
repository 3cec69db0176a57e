// The flat surfaces of spin 1/2 that span a loop or a pair of charges.
#pragma once

#include <vector>

#include "dualym/euclidean/foam/spin_foam.hpp"

namespace dualym::euclidean {

/// Charges are apart along direction 0, and time is direction 3.
inline constexpr int kChargePlane = 2;

/// A set of plaquettes in the 03 plane through the origin. Its edge is a source, and the flat sheet of spin 1/2 on it
/// stands for one homology class of the surfaces that have that edge.
struct Sheet {
  int columns = 0;  ///< whole ones, from x0 = first on
  int height = 0;   ///< of those, from x3 = 0; L3 or more closes them round time
  int extra = 0;    ///< the height of one more column
  int first = 0;
  bool inverted = false;  ///< it is the rest of the plane, mirrored in x0
  int raised = 0;         ///< this many of the first columns are higher by one

  static constexpr int kRoundTime = 1 << 20;
  static Sheet strip(int first, int columns) { return {columns, kRoundTime, 0, first}; }
  static Sheet staircase(int columns, int height, int extra) { return {columns, height, extra}; }

  [[nodiscard]] bool contains(const Torus& torus, int x0, int x3) const {
    const int column = (inverted ? torus.extents[0] - 1 - x0 : x0) - first;
    return (column >= 0 && column <= columns && x3 < (column < columns ? height + (column < raised ? 1 : 0) : extra)) !=
           inverted;
  }
  bool operator==(const Sheet&) const = default;
};

/// Puts the sheet's edge on the foam as its source. Returns the lowest corners of the sheet's plaquettes.
std::vector<int> span_sheet(const Sheet& sheet, SpinFoam& foam);

}  // namespace dualym::euclidean
