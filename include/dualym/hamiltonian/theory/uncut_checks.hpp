// What link variables cannot do, and what they alone can.
#pragma once

#include "dualym/engine/options/settings.hpp"

namespace dualym::hamiltonian {

/// Throws InputError, which names the option and the run that can do it.
void check_for_links(const Settings& settings);

}  // namespace dualym::hamiltonian
