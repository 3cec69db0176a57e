#pragma once

#include <memory>

#include "dualym/schedule/checkpoints.hpp"
#include "dualym/schedule/job_plan.hpp"
#include "dualym/schedule/progress.hpp"

namespace dualym {

/// Advances the chains until they are finished or it is time to stop.
///
/// Teams work on their own for a round of a fraction of a second, taking their chains in turn. Between rounds all ranks
/// agree on whether to go on, save or stop. The clock decides only when a chain advances, never what it does.
class Simulation {
 public:
  /// `file` is null except on the root, and `deadline` is on the root's wall_seconds().
  Simulation(World& world, const Settings& settings, const JobPlan& plan, const InstructionSet& instructions,
             RunFile* file, std::optional<double> deadline);

  /// Why it stopped, unless that was for want of work.
  std::optional<std::string> run(const std::vector<std::int64_t>& sweeps_done);

 private:
  struct Verdict {
    bool working;
    bool save;
    std::optional<std::string> stop;
  };

  /// The unfinished chains, in an order whose start covers every ensemble and that gives each team a mixture of them.
  [[nodiscard]] std::vector<std::size_t> waiting_order(const std::vector<std::int64_t>& sweeps_done) const;
  std::optional<std::string> run_placed();
  void work_for_a_round();
  /// Advances one chain for a moment. False if the round is over.
  bool take_turn(Chain& chain, double round_end);
  Verdict confer();
  [[nodiscard]] double seconds_before_stop() const;
  void save();

  World* world_;
  const Settings* settings_;
  const JobPlan* plan_;
  Checkpoints checkpoints_;
  std::optional<double> deadline_;
  std::int64_t target_;  ///< sweeps for each chain, thermalization included

  Domain domain_;
  std::unique_ptr<Team> team_;
  Workspace workspace_;
  Placement placement_;
  LocalChains chains_;
  std::size_t last_turn_ = 0;

  Progress progress_;
  double start_;
  double last_save_;
  double save_seconds_;
  double round_seconds_ = 0;
  double longest_step_ = 0;  ///< on this rank in this round
  double slowest_step_ = 0;  ///< on any rank so far
  double sweeps_in_all_ = 0;
  double sweeps_waiting_ = 0;  ///< that the chains not yet in memory have to make
  std::int64_t sweeps_here_ = 0;
};

}  // namespace dualym
