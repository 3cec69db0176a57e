// The run that a refusal of exact points to.
#pragma once

#include <string>

#include "dualym/engine/options/settings.hpp"

namespace dualym::hamiltonian {

/// As in "; sample it with 'dualym run ...'". That leaves out the results that a run would refuse, and is empty if it
/// would refuse the model itself.
std::string advice_to_sample(Settings settings);

}  // namespace dualym::hamiltonian
