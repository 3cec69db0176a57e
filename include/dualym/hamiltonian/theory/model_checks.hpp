// How the options of this theory may combine. Each function throws InputError with the cause.
#pragma once

#include "dualym/engine/options/settings.hpp"

namespace dualym::hamiltonian {

/// Also fills in the cut-off of a level, and what the model must know of the list of cut-offs.
void complete_model(Settings& settings);

/// Of what can be diagonalized, the sampler refuses the few sectors in which it would miss states.
void check_for_sampling(const Settings& settings);

}  // namespace dualym::hamiltonian
