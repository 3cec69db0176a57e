#pragma once

#include <cstdint>

#include "dualym/lattice/torus.hpp"
#include "dualym/su2/action.hpp"

namespace dualym {

/// The numbers key the random streams, so they never change.
enum class Algorithm { kDual = 0, kDualPaper = 1, kDualSummed = 2, kConventional = 3 };

/// What is simulated, apart from beta.
struct Model {
  Torus torus;
  Action action = Action::kHeatKernel;
  Cutoff cutoff = 2;
};

/// How it is sampled. All of this shapes the chain, so none of it may change when a run resumes.
struct Method {
  Algorithm algorithm = Algorithm::kDual;
  std::int64_t thermalization = 0;
  int overrelaxation = 1;  ///< conventional: reflection passes in a sweep
  bool improved = true;    ///< dual-summed: use the improved estimator
};

/// What tells one chain of a model and method from any other.
struct ChainId {
  std::uint64_t seed = 0;
  double beta = 0;
  int replica = 0;

  bool operator==(const ChainId&) const = default;
};

}  // namespace dualym
