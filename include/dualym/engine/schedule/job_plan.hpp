#pragma once

#include <string>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/chain/workspace.hpp"
#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/parallel/layout.hpp"
#include "dualym/engine/parallel/world.hpp"

namespace dualym {

/// What every rank needs to know of the run's chains.
struct Workload {
  /// `run` is null except on the root. Every rank calls this.
  Workload(const World& world, const RunRecord* run);

  [[nodiscard]] std::size_t unfinished(std::int64_t target) const;

  std::vector<std::int64_t> sweeps_done;  ///< by chain
  double bin_bytes = 0;                   ///< of all the chains, once their bins are full
  double stored_site_bytes = 0;           ///< of one site of all the chains
};

/// How a job spends its ranks and its memory. Every rank works out the same one.
struct JobPlan {
  /// Throws InputError.
  JobPlan(const Settings& settings, const Workload& workload, int rank_count, double rank_memory);

  /// With what the plan chose for the options that were left open.
  [[nodiscard]] Settings with_choices(Settings settings, const InstructionSet& instructions) const;
  /// Lines for the log and for --dry-run.
  [[nodiscard]] std::vector<std::string> describe() const;

  std::size_t chains;
  std::size_t most_chains;  ///< with the replicas that a run with a target may add
  int ranks;
  double memory;           ///< that each rank may use
  double fixed_bytes = 0;  ///< the program, its caches and the root's copy of the bins
  double cache_bytes = 0;  ///< of that, what caches and contractions take
  double checkpoint_bytes = 0;
  Tuning tuning;
  Layout layout;
};

}  // namespace dualym
