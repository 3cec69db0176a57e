#pragma once

#include <memory>

#include "dualym/engine/schedule/checkpoints.hpp"
#include "dualym/engine/schedule/job_plan.hpp"
#include "dualym/engine/schedule/progress.hpp"
#include "dualym/engine/schedule/steering.hpp"
#include "dualym/engine/schedule/turns.hpp"

namespace dualym {

/// Advances the chains until the run is over or it is time to stop.
///
/// The root looks at the chains, and plans a period. Teams work on their own for a round of a fraction of a second, and
/// then all agree on whether to go on, look, save or stop. The clock decides only how far a chain gets.
class Simulation {
 public:
  /// `file` is null except on the root, and `deadline` is on the root's wall_seconds().
  Simulation(World& world, const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
             RunFile* file, std::optional<double> deadline);

  /// Why it stopped, unless that was for want of work. `fresh` says that no sweep has been made.
  std::optional<std::string> run(bool fresh);

 private:
  /// Plans the next period. False if the run is over.
  bool look();
  /// Brings the chains to the teams that the period wants, by way of a checkpoint if any must leave its own.
  void place_chains();
  /// Returns why the job must stop, if it must.
  std::optional<std::string> work_for_a_period();
  [[nodiscard]] double seconds_before_stop() const;
  void save();

  World* world_;
  const Settings* settings_;
  const JobPlan* plan_;
  Checkpoints checkpoints_;
  std::optional<double> deadline_;
  Domain domain_;
  std::unique_ptr<Team> team_;
  Workspace workspace_;
  std::optional<Steering> steering_;  ///< on the root
  Period period_;                     ///< the other ranks have only its assignments and its length
  Placement placement_;
  LocalChains chains_;
  Turns turns_;
  Progress progress_;
  Timing timing_;
  std::vector<std::int64_t> start_crc_{0};
  double start_;
  double last_save_;
  double slowest_step_ = 0;      ///< on any rank so far
  double steering_seconds_ = 0;  ///< in looks, and in moving chains
};

}  // namespace dualym
