// The algorithm of a run with no cut-off. It hands any points that have one to the foams.
#pragma once

#include "dualym/engine/chain/algorithm.hpp"

namespace dualym::hamiltonian {

const Algorithm& link_algorithm();

}  // namespace dualym::hamiltonian
