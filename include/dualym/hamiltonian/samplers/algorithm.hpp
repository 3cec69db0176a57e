// The spin foam in continuous time, as the engine sees it.
#pragma once

#include "dualym/engine/chain/algorithm.hpp"

namespace dualym::hamiltonian {

const Algorithm& foam_algorithm();

}  // namespace dualym::hamiltonian
