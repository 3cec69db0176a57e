// Whether sheets that wrap the torus may matter, and whether plane moves reach them. It is decided before any sweep,
// since a chain that cannot enter a class shows no sign of it.
#pragma once

#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

/// Fewer changes of a homology class than this do not sample it.
inline constexpr int kFewClassChanges = 20;

/// Of one orientation.
struct WrappedSheets {
  WrappedSheets(const Model& model, double beta, int plane);

  int along;      ///< the plane's shorter direction, round which a worm's lines go
  double weight;  ///< a bound on the share of foams that have one, of any shape
  double rate;    ///< how often a sweep's plane moves make one

  [[nodiscard]] bool need_a_worm() const;

  /// Without a worm, these are flagged whatever the twist's sigma.
  [[nodiscard]] bool are_common() const { return weight > 0.01; }
};

/// The heaviest of those that need a worm, or 0.
double weight_out_of_reach(const Model& model, double beta);

/// `homology`, for the vacuum of a sampler that has only plane moves.
void check_wrapped_sheets(const Evidence& evidence, Findings& findings);

}  // namespace dualym::euclidean
