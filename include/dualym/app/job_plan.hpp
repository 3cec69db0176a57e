#pragma once

#include <string>

#include "dualym/chain/workspace.hpp"
#include "dualym/io/settings.hpp"
#include "dualym/parallel/layout.hpp"

namespace dualym {

/// How a job spends its ranks and its memory. Every rank works out the same one.
struct JobPlan {
  /// Throws InputError.
  JobPlan(const Settings& settings, std::size_t chain_count, int rank_count, double rank_memory);

  /// Lines for the log and for --dry-run.
  [[nodiscard]] std::vector<std::string> describe() const;

  std::size_t chains;
  int ranks;
  double memory;           ///< that each rank may use
  double fixed_bytes = 0;  ///< the program, its caches and the root's copy of the bins
  double checkpoint_bytes = 0;
  Tuning tuning;
  Layout layout;
};

}  // namespace dualym
