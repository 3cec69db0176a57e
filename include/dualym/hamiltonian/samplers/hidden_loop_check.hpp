// Warns where the chains may have missed what a graph's hidden loops add to a result.
#pragma once

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// `hidden-loop`.
void check_hidden_loops(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
