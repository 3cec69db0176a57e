// Results that are the difference between two points: see Observable::shift_of.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/point.hpp"

namespace dualym {

/// Fills them in. Each is taken from its reference: the highest point of its line that has a signal. The reference's
/// own is zero if it ends a line of several, and is otherwise withheld, with a warning.
void add_shifts(const Design& design, const CouplingNames& names, std::vector<Point>& points);

struct ShiftReference {
  double coupling = kUndefined;  ///< the reference's value along the line, if the point has a reference
  bool is_this_point = false;
};
/// For a point, by the name of each shift.
using ShiftReferences = std::map<std::string, ShiftReference>;

/// Of every point. One with no signal has none, and neither has a line in which every shift is withheld.
std::map<Couplings, ShiftReferences> shift_references(const Design& design, const CouplingNames& names,
                                                      const std::vector<Point>& points);

}  // namespace dualym
