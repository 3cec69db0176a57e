// Advances the chains until the run is over or it is time to stop.
//
// The root looks at the chains, and plans a period. Teams work on their own for a round of a fraction of a second, and
// then all agree on whether to go on, look, save or stop. The clock decides only how far a chain gets.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "dualym/engine/parallel/world.hpp"
#include "dualym/engine/schedule/placing/job_plan.hpp"
#include "dualym/engine/schedule/placing/scheduler.hpp"
#include "dualym/engine/schedule/placing/turns.hpp"
#include "dualym/engine/schedule/progress.hpp"
#include "dualym/engine/schedule/saving/checkpoints.hpp"
#include "dualym/engine/schedule/saving/run_file.hpp"
#include "dualym/engine/schedule/steering/steering.hpp"

namespace dualym {

/// Why a job ended before its work did.
struct Stop {
  enum Cause { kSignal, kTimeLimit, kMemory };

  Cause cause;
  int signal = 0;

  /// It follows "stopped".
  [[nodiscard]] std::string text() const;
};

class Simulation {
 public:
  /// `file` is null except on the root. `deadline` is on the root's wall_seconds(), and may be infinite.
  Simulation(World& world, const JobPlan& plan, RunFile* file, double deadline);

  /// `fresh` says that no sweep has been made.
  std::optional<Stop> run(bool fresh);

 private:
  /// What the ranks agree on after a round. Each is the largest that any has.
  struct Status {
    double busy;       ///< 1 if a chain is short of its goal
    double run_out;    ///< 1 if a team has no work left
    double signal;     ///< its number, or 0
    double outgrown;   ///< 1 if a rank's chains take more memory than it has
    double step;       ///< the longest in the round
    double clock;      ///< for simulated clocks, on which waiting takes no time
    double age;        ///< of the period
    double past_stop;  ///< the seconds since the job should have stopped, which are negative until then
    double past_save;  ///< the same for the next checkpoint
  };

  /// Plans the next period, with these seconds left to the job. False if the run is over.
  bool look(double seconds_left);
  void plan_on_the_root(double now, double wall_per_cpu, double seconds_left);
  void forget_restarted_chains();
  /// Brings the chains to the teams that the period wants, by way of a checkpoint if any must leave its own.
  /// False if it is time to stop before they are set up.
  bool place_chains();
  [[nodiscard]] Stop interruption() const;

  std::optional<Stop> work_for_a_period();
  Status agree_on_status(double period_start);
  [[nodiscard]] bool period_is_over(const Status& status) const;
  [[nodiscard]] double round_seconds(const Status& status) const;
  [[nodiscard]] double seconds_before_stop() const;
  [[nodiscard]] bool has_outgrown_memory();

  void save();
  void note_traffic();

  World* world_;
  const JobPlan* plan_;
  Checkpoints checkpoints_;
  double deadline_;
  std::unique_ptr<Team> team_;
  Workspace workspace_;
  std::optional<Steering> steering_;  ///< on the root
  Period period_;                     ///< the other ranks have all but its forecast
  Placement placement_;
  LocalChains chains_;
  Turns turns_;
  Progress progress_;

  Timing timing_;
  double start_;
  double last_save_;
  double slowest_step_ = 0;      ///< on any rank so far
  double steering_seconds_ = 0;  ///< in looks, and in moving chains
};

}  // namespace dualym
