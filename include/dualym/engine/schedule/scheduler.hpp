// Decides which chain runs where and for how long. It sees only records, results and times, so it also runs on
// simulated clocks. docs/targets.md gives the method.
#pragma once

#include <limits>

#include "dualym/engine/parallel/layout.hpp"
#include "dualym/engine/schedule/needs.hpp"

namespace dualym {

/// In seconds of wall time.
struct Timing {
  double elapsed = 0;
  double left = std::numeric_limits<double>::infinity();
  double pace = 1;  ///< for each CPU second of a chain
  double look = 0;  ///< that the last one took
  double save = 0;
};

/// The time from one look at the chains to the next.
struct Period {
  std::vector<Assignment> assignments;  ///< none if the run is over
  double seconds = 0;
  double done = 0;            ///< the share of the whole run's work
  std::optional<double> end;  ///< the seconds until it is all done, if that can be told
};

class Scheduler {
 public:
  /// It adds replicas while there are fewer than `most_chains`.
  Scheduler(const Layout& layout, std::size_t most_chains) : layout_(layout), most_chains_(most_chains) {}

  [[nodiscard]] int teams() const { return layout_.teams; }
  /// `points` are those of the betas that a run with a target is still to work on. It may add replicas to the run.
  Period plan(RunRecord& run, const std::vector<const Point*>& points, const Timing& timing);

 private:
  /// What the chains want, in the order of the run's.
  struct Demand {
    std::vector<double> seconds;
    std::vector<std::int64_t> goals;
    std::vector<double> boosts;
  };
  Demand for_sweeps(const RunRecord& run, const Timing& timing, Period& period) const;
  Demand for_target(const RunRecord& run, std::vector<Needs>& needs, const Timing& timing, Period& period) const;
  bool add_replicas(RunRecord& run, const std::vector<Needs>& needs) const;
  [[nodiscard]] double period_seconds(const RunRecord& run, double trusted, const Timing& timing) const;

  Layout layout_;
  std::size_t most_chains_;
  std::map<ChainId, int> teams_;
};

}  // namespace dualym
