// When a run with a target leaves a point that time cannot help, and what it tells the user. docs/targets.md has the
// rules.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/chain/target_status.hpp"

namespace dualym {

/// What stands between a point and its target, beyond more sweeps.
struct Obstacle {
  std::string kind;  ///< so that each is said once
  std::string text;
  bool gives_up = false;
};

struct Prospects {
  const RunRecord& run;
  const Point& point;
  const TargetStatus& status;
  std::string file;
  double seconds_so_far;  ///< that all the teams together would take for the point's sweeps
  bool has_a_limit;       ///< of time or of sweeps, which ends the run in any case
};

std::vector<Obstacle> find_obstacles(const Prospects& prospects);

/// As in force:4.
std::string target_entry_name(const Target& target, const Point& point, int entry);

}  // namespace dualym
