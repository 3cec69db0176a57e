#pragma once

#include "dualym/engine/schedule/checkpoints.hpp"

namespace dualym {

/// Shares one team's time among its chains, by their weights (stride scheduling). Its members all choose alike.
class Turns {
 public:
  /// No chain goes beyond `ceiling` sweeps.
  Turns(Team& team, std::int64_t ceiling, std::function<void(Chain&)> after_sweep)
      : team_(&team), ceiling_(ceiling), after_sweep_(std::move(after_sweep)) {}

  void assign(const std::vector<Assignment>& assignments, LocalChains& chains, double period_seconds);
  /// Until a time on wall_seconds(), a signal, or no chain can go on.
  void work_until(double end);

  /// Whether a chain is short of its goal.
  [[nodiscard]] bool busy() const;
  /// Whether it was given work, and has none left.
  [[nodiscard]] bool run_dry() const;

  double longest_step = 0;  ///< in the last work_until()
  double wall = 0;          ///< seconds in all turns
  double cpu = 0;           ///< the same, of this rank's CPU
  std::int64_t sweeps = 0;

 private:
  struct Entry {
    Chain* chain;
    double weight;
    std::int64_t goal;
    double clock;  ///< its CPU time over its weight

    [[nodiscard]] bool short_of(std::int64_t end) const { return chain->record().sweeps_done < end; }
  };
  /// False if the time is over.
  bool take_turn(Entry& entry, double end);

  Team* team_;
  std::int64_t ceiling_;
  std::function<void(Chain&)> after_sweep_;
  std::map<ChainId, Entry> entries_;
  double turn_seconds_ = 0;
};

}  // namespace dualym
