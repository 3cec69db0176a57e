// What the ensembles of one point still need, in a run with a target. Times are the seconds of one team.
#pragma once

#include <vector>

#include "dualym/engine/chain/ensemble.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/schedule/steering/allocation.hpp"
#include "dualym/engine/schedule/steering/costs.hpp"

namespace dualym {

struct EnsembleNeed {
  const Siblings* chains;
  SweepCost cost;
  double sweeps = 0;         ///< in use, so far
  double goal = 0;           ///< in use, at the end
  double startup = 0;        ///< the time until every replica has data in use
  double most_replicas = 0;  ///< that can each be long enough, by then

  [[nodiscard]] double seconds_to(double wanted) const {
    return wanted > sweeps ? startup + (wanted - sweeps) * cost.measuring : 0;
  }
  [[nodiscard]] double seconds() const { return seconds_to(goal); }
  [[nodiscard]] double replicas() const { return static_cast<double>(chains->size()); }
};

class Needs {
 public:
  Needs(const RunRecord& run, const Ensembles& ensembles, const Point& point, double wall_per_cpu);

  /// For a target with no error to reach, or one that is out of reach: this is all the time that there is.
  void limit_to(double seconds);

  [[nodiscard]] const std::vector<EnsembleNeed>& ensembles() const { return needs_; }
  [[nodiscard]] double seconds() const;
  [[nodiscard]] double seconds_spent() const { return spent_; }

  /// Whether seconds() is more than a guess.
  [[nodiscard]] bool foreseeable() const { return foreseeable_; }
  /// The sweeps in use that each ensemble should have after this much more time.
  [[nodiscard]] std::vector<double> after(double seconds) const;

 private:
  void set_goals(const Target& target, const Point& point);
  void aim_at_the_ceiling();

  // These two have an entry for each ensemble.
  std::vector<EnsembleNeed> needs_;
  std::vector<Allocation::Source> sources_;
  bool foreseeable_;
  double spent_;
};

}  // namespace dualym
