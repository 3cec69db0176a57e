// Shares one team's time among its chains by their weights, as in Waldspurger and Weihl's stride scheduling: the next
// turn goes to the chain whose CPU time over its weight is least. The members of a team all choose alike.
#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/chain.hpp"

namespace dualym {

/// The chains that this rank works on.
using LocalChains = std::map<ChainId, Chain>;

class Turns {
 public:
  struct Totals {
    double wall = 0;  ///< seconds
    double cpu = 0;   ///< of this rank
    std::int64_t sweeps = 0;
  };

  /// No chain goes beyond `ceiling` sweeps.
  Turns(Team& team, const Algorithm& algorithm, std::int64_t ceiling)
      : team_(&team), algorithm_(&algorithm), ceiling_(ceiling) {}

  void assign(const std::vector<Assignment>& assignments, LocalChains& chains, double period_seconds);

  /// Until a time on wall_seconds(), a signal, or no chain can go on.
  void work_until(double end);

  /// Whether a chain is short of its goal.
  [[nodiscard]] bool busy() const;
  /// Whether it was given work, and all its chains are at the ceiling.
  [[nodiscard]] bool has_run_out() const;
  /// In the last work_until() since assign().
  [[nodiscard]] double longest_step() const { return longest_step_; }
  [[nodiscard]] const Totals& totals() const { return totals_; }

 private:
  struct Entry {
    Chain* chain;
    double weight;
    std::int64_t goal;
    double used = 0;  ///< its CPU time over its weight

    [[nodiscard]] bool short_of(std::int64_t end) const { return chain->record().sweeps_done < end; }
  };
  using Entries = std::map<ChainId, Entry>;

  /// What any member of the team has found. Each is a count of members.
  struct Alarms {
    std::int64_t turn_is_over;
    std::int64_t time_is_over;
  };

  void normalise_weights();
  void carry_over(const Entries& before);
  /// Null if no chain can go on.
  Entry* next_entry();
  /// False if the time is over.
  bool take_turn(Entry& entry, double end);
  bool advance_until(Chain& chain, std::int64_t sweeps, double end);

  Team* team_;
  const Algorithm* algorithm_;
  std::int64_t ceiling_;
  Entries entries_;
  double turn_seconds_ = 0;
  double longest_step_ = 0;
  Totals totals_;
};

}  // namespace dualym
