#pragma once

#include "dualym/engine/chain/standing.hpp"
#include "dualym/engine/schedule/allocation.hpp"
#include "dualym/engine/schedule/costs.hpp"

namespace dualym {

/// What the ensembles of one beta still need, for a run with a target. Times are the seconds of one team.
class Needs {
 public:
  struct Share {
    const std::string* name;
    const Siblings* chains;
    SweepCost cost;
    double sweeps = 0;      ///< in use, so far
    double goal = 0;        ///< in use, at the end
    double startup = 0;     ///< the time until every replica has data in use
    int most_replicas = 0;  ///< that can each be long enough, by then

    [[nodiscard]] double seconds_to(double wanted) const {
      return wanted > sweeps ? startup + (wanted - sweeps) * cost.measuring : 0;
    }
  };

  Needs(const RunRecord& run, const Ensembles& ensembles, const Point& point, double pace);

  /// For a target with no error to reach, or one that is out of reach: this is all the time that there is.
  void limit_to(double seconds);
  [[nodiscard]] const std::vector<Share>& shares() const { return shares_; }
  [[nodiscard]] double seconds() const;
  /// Whether that is more than a guess.
  [[nodiscard]] bool foreseeable() const { return foreseeable_; }
  /// The sweeps in use that each share should have after this much more time.
  [[nodiscard]] std::vector<double> after(double seconds) const;

 private:
  std::vector<Share> shares_;
  std::vector<Allocation::Source> sources_;
  bool foreseeable_ = true;
};

/// Leaves out the start of each ensemble that has a warning of it, if that cures it. True if it changed any.
bool choose_discards(RunRecord& run, const Ensembles& ensembles, const Point& point);

}  // namespace dualym
