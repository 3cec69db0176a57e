// Results that are the difference between two points: see Observable::shift_of.
#pragma once

#include <vector>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/chain/design.hpp"
#include "dualym/engine/chain/point.hpp"

namespace dualym {

/// Fills them in. A point with no signal is left out, with a warning.
void add_shifts(const Design& design, const CouplingNames& names, std::vector<Point>& points);

}  // namespace dualym
