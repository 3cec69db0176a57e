// The warnings of `dual-summed` that concern static charges.
#pragma once

#include "dualym/engine/chain/point.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

/// `poor-overlap` for a step that seldom pairs off, and `few-events` for a place in a flux tube that never changed.
void check_source_ensemble(const Evidence& evidence, Findings& findings);
/// `homology`, for a class of surfaces that may matter and was neither climbed to nor reached by the chains.
void check_homology(const Model& model, Point& point);

}  // namespace dualym::euclidean
