// The observables of the vacuum that both sides of the duality measure. docs/model.md defines them.
#pragma once

#include "dualym/chain/algorithm.hpp"

namespace dualym {

/// spin, plaquette and spin_distribution.
Schema shared_observables(const Model& model);
Axis plane_axis();

/// The `cutoff` warning.
void check_cutoff(const Evidence& evidence, Warnings& warnings);

}  // namespace dualym
