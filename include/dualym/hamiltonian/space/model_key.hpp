// What a model adds to the key of its chains' random numbers.
#pragma once

#include <cstdint>

#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// It tells the models apart, and never changes.
std::uint32_t key_of(const Model& model);

}  // namespace dualym::hamiltonian
