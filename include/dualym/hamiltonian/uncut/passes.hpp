// The passes that make up a sweep of link variables.
#pragma once

#include <string>
#include <vector>

#include "dualym/hamiltonian/links/path_kernels.hpp"
#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {

struct LinkPass {
  /// The first three are in the order of move_names().
  enum Kind { kHeatBath, kRegauge, kTurn, kOverrelax, kMeasureTheEnds };
  static std::vector<std::string> move_names() { return {"heat-bath", "time-links", "turn"}; }

  Kind kind;
  Slices slices;
};

/// Open time has a slice at each end of its steps.
inline std::int64_t slices_of(const StepPlan& plan, const Setting& setting) {
  return plan.steps + (setting.is_ground_state() ? 1 : 0);
}

std::vector<LinkPass> passes_of_a_sweep(const Model& model, const Setting& setting, const StepPlan& plan);

}  // namespace dualym::hamiltonian
