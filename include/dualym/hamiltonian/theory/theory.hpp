// The Kogut-Susskind Hamiltonian with a cut-off on its links' spins, as the engine sees it.
#pragma once

#include "dualym/engine/options/theory.hpp"

namespace dualym::hamiltonian {

const Theory& hamiltonian_theory();

}  // namespace dualym::hamiltonian
