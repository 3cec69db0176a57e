// How a job spends its ranks and its memory. Every rank works out the same plan.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/chain/layout.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/parallel/world.hpp"
#include "dualym/engine/simd/instruction_set.hpp"

namespace dualym {

/// What every rank needs to know of the run's chains.
struct Workload {
  /// `run` is null except on the root. Every rank calls this.
  Workload(const World& world, const RunRecord* run);

  [[nodiscard]] std::size_t unfinished(std::int64_t ceiling) const;

  std::vector<std::int64_t> sweeps_done;  ///< by chain
  double bin_bytes = 0;                   ///< of all the chains, once their bins are full
  double state_bytes = 0;                 ///< of all the chains in a checkpoint, roughly
};

struct JobPlan {
  /// Throws InputError.
  JobPlan(Settings asked, const Workload& workload, int rank_count, double rank_memory, const InstructionSet& chosen);

  /// Lines for the log and for --dry-run.
  [[nodiscard]] std::vector<std::string> describe() const;

  Settings settings;  ///< with what the plan chose for the options that were left open
  const InstructionSet* instructions;
  std::size_t chains;
  std::size_t most_chains;  ///< with the replicas that a run with a target may add
  int ranks;
  double memory;           ///< that each rank may use
  double cache_bytes;      ///< that its chains share
  double fixed_bytes = 0;  ///< the program, those caches and the root's copy of the bins
  double checkpoint_bytes;
  Layout layout;

 private:
  /// Returns how many chains should run side by side.
  std::size_t make_room_for_replicas();
};

}  // namespace dualym
