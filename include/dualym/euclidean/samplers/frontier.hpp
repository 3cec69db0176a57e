// Where each algorithm has a signal, and where another is far more efficient, from the measurements of
// docs/choosing.md.
#pragma once

#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

/// False only if so many sweeps, of all replicas together, clearly leave the vacuum without a sign.
bool may_have_signal(const TorusAlgorithm& algorithm, const Model& model, double beta, double sweeps);

/// One that is known to be over ten times as efficient, or null.
const TorusAlgorithm* far_better_than(const TorusAlgorithm& algorithm, const Model& model, double beta);

}  // namespace dualym::euclidean
