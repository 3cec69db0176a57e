// The options of this theory.
#pragma once

#include <vector>

#include "dualym/engine/options/settings.hpp"

namespace dualym::hamiltonian {

std::vector<RunOption> hamiltonian_options();

}  // namespace dualym::hamiltonian
