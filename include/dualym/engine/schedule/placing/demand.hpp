// What each chain wants of the coming period: in a run of a fixed length, and in one with a target.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/chain/ensemble.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/schedule/steering/needs.hpp"

namespace dualym {

inline constexpr double kShortestPeriod = 0.05;

/// In seconds of wall time.
struct Timing {
  double elapsed = 0;
  double left = kInfinity;
  double wall_per_cpu = 1;  ///< a team's time for each CPU second of a chain
  double look = 0;          ///< that the last one took
  double save = 0;
};

struct ChainDemand {
  double seconds = 0;
  std::int64_t goal = 0;  ///< sweeps, thermalization included
  double priority = 1;    ///< multiplies its share of a team's time
};

struct Forecast {
  double done = 0;            ///< the share of the whole run's work
  std::optional<double> end;  ///< the seconds until it is all done, if that can be told
};

struct Demand {
  std::vector<ChainDemand> chains;  ///< in the order of the run's
  double period = 0;                ///< the seconds until the next look
  Forecast forecast;

  [[nodiscard]] double seconds() const;
};

Demand demand_for_sweeps(const RunRecord& run, const Layout& layout, const Timing& timing);

/// The needs of the points that a run with a target is still to work on, as far as its time allows.
class OpenNeeds {
 public:
  OpenNeeds(const RunRecord& run, const std::vector<const Point*>& points, int teams, const Timing& timing);
  OpenNeeds(const OpenNeeds&) = delete;  // the needs point into it

  [[nodiscard]] const std::vector<Needs>& points() const { return points_; }
  [[nodiscard]] std::vector<const EnsembleNeed*> ensembles() const;
  [[nodiscard]] double seconds() const;
  [[nodiscard]] const Forecast& forecast() const { return forecast_; }

 private:
  void share_out(double seconds);

  std::map<Couplings, Ensembles> chains_;
  std::vector<Needs> points_;
  Forecast forecast_;
};

Demand demand_for_target(const RunRecord& run, const OpenNeeds& needs, const Layout& layout, const Timing& timing);

}  // namespace dualym
