// Four-dimensional SU(2) lattice Yang-Mills theory, as the engine sees it.
#pragma once

#include "dualym/engine/options/theory.hpp"

namespace dualym::euclidean {

const Theory& euclidean_theory();

}  // namespace dualym::euclidean
