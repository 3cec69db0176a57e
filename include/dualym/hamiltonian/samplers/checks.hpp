// The warnings of this theory's sampler.
#pragma once

#include "dualym/engine/chain/evidence.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/finding.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// `poor-overlap`, for a rung of the ladder.
void check_bridges(const EnsembleEvidence& evidence, Findings& findings);

/// Excited states, and the parities that few moves change.
void check_results(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
