// The warnings of this theory's sampler.
#pragma once

#include "dualym/engine/chain/evidence.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/finding.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// `poor-overlap` for a rung of the ladder, and `broken-symmetry` for a map.
void check_chains(const Model& model, const EnsembleEvidence& evidence, Findings& findings);

/// Excited states, the parities that few moves change, the way of the string, and chains of an older sampler.
void check_results(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
