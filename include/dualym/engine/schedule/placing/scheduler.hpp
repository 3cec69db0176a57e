// Decides which chain runs where and for how long. It sees only records, results and times, so it also runs on
// simulated clocks. docs/targets.md gives the method.
#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "dualym/engine/chain/layout.hpp"
#include "dualym/engine/schedule/placing/demand.hpp"

namespace dualym {

/// The time from one look at the chains to the next.
struct Period {
  std::vector<Assignment> assignments;  ///< none if the run is over
  double seconds = 0;
  Forecast forecast;
  std::vector<ChainId> restarted;  ///< their teams must forget what they hold of them
};

class Scheduler {
 public:
  /// It adds replicas while there are fewer than `most_chains`.
  Scheduler(Layout layout, std::size_t most_chains) : layout_(std::move(layout)), most_chains_(most_chains) {}

  [[nodiscard]] int teams() const { return layout_.teams; }

  /// `points` are those that a run with a target is still to work on. It may add replicas to the run.
  Period plan(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing);

 private:
  Demand steered_demand(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing) const;
  std::vector<Assignment> assign(const RunRecord& run, const Demand& demand, const Timing& timing);

  Layout layout_;
  std::size_t most_chains_;
  std::map<ChainId, int> teams_;  ///< of the chains that are in memory
};

}  // namespace dualym
