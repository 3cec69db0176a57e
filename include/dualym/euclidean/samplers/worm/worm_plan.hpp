// What the worms of an ensemble are for. A run stores it as the ensemble's definition.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

struct WormPlan {
  int along = 3;       ///< the direction that its lines go round
  int effort = 1;      ///< about its steps in a sweep, for every four sites
  int cube_moves = 0;  ///< beside the end, after each step
  int axis_reach = 0;  ///< it spends half of its time on the first axis up to this distance, if that is not 0
  /// If given, its ends move along this one of the three axes across it, until their sheet has gone round the torus.
  std::optional<int> winds{};
};

/// By the direction that they go round.
using WormPlans = std::map<int, WormPlan>;

/// Those that reach the classes of wrapped sheets which plane moves do not.
WormPlans worms_for_classes(const Model& model, double beta);

/// The one that measures the Polyakov correlator.
WormPlan measuring_worm(const Model& model, int axis_reach);

/// docs/file-format.md defines it.
std::string definition_of(const WormPlans& plans);

/// Throws std::runtime_error.
WormPlans parse_worms(const std::string& definition, const Torus& torus);

}  // namespace dualym::euclidean
