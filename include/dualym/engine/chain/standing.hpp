// How one beta stands against the run's target. docs/targets.md gives the rules.
#pragma once

#include "dualym/engine/chain/point.hpp"

namespace dualym {

struct Standing {
  Standing(const Target& target, const Point& point);

  /// The target's entries that have an error bar, each with that error over the one allowed. With no error to reach, it
  /// is over the mean.
  std::map<int, double> excess;
  int worst = -1;  ///< of those
  /// The entry that is furthest from its error among those that cannot be told from zero or are withheld, or -1.
  int faint = -1;
  /// The sweeps that this entry needs at the very least, over those in use.
  double least_growth = 0;
  /// For each ensemble with a warning of length that is still worth curing: the growth that it asks for.
  std::map<std::string, double> growths;
  std::string signless;  ///< an ensemble whose sign no affordable run would bring back
  bool met = false;
};

/// Whether a run has done what it was asked for.
bool is_complete(const RunRecord& run, const std::vector<Point>& points);

}  // namespace dualym
