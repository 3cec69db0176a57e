// The warning that the string between two charges goes the long way round a periodic direction.
#pragma once

#include <optional>

#include "dualym/engine/statistics/finding.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// `long-string`, with the --winding that gives the short one. A winding that the user asked for is left alone.
std::optional<Finding> long_string(const Model& model);

}  // namespace dualym::hamiltonian
