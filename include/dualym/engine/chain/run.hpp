#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/target.hpp"

namespace dualym {

/// The gauge configurations that a run starts from and saves. An empty path means none.
struct Configurations {
  std::string start_from;
  std::uint32_t start_crc = 0;  ///< of those links
  std::int64_t save_every = 0;
  std::string save_to;
  int save_format = 0;
};

/// All that a result file holds, but the sites of its checkpoint and what can be worked out from the rest.
struct RunRecord {
  Model model;
  Method method;
  std::int64_t sweeps = 0;  ///< asked for; with a target it is a ceiling, or 0 for none
  int replicas = 0;         ///< that every ensemble has at least
  std::uint64_t seed = 0;
  bool complete = false;
  bool merged = false;
  bool unverified = false;  ///< at some time it was read from a file that had lost its checksum
  Target target;
  Configurations configurations;  ///< relative paths start from the folder of the result file
  Design design;
  /// The formulas of the derived results, for every beta of the run.
  std::map<double, std::string> formulas;
  std::vector<ChainRecord> chains;  ///< in the order of sort_chains()
  /// How the last job ran: its grid, limits and so on. It is written for the user, and never read back.
  std::map<std::string, std::string> execution;

  [[nodiscard]] std::vector<double> betas() const;
  /// The run's own value for a beta that it has, and otherwise the one given.
  [[nodiscard]] double own_beta(double beta) const;
  /// By family, beta, ensemble, seed and replica.
  void sort_chains();
  /// The chains of one family, which stand together.
  [[nodiscard]] std::span<const ChainRecord> chains_of(const std::string& family) const;

  /// Adds the replicas from number `first` up to `end` to the ensemble of a chain. Call sort_chains() afterwards.
  void add_replicas(const ChainRecord& sibling, int first, int end);
  /// Adds the chains that it lacks for these couplings and this many replicas.
  void grow(const Algorithm& algorithm, std::span<const double> wanted, int replica_count);
  /// Takes on the moves and the state of today's samplers, by name. It keeps its own observables.
  /// Returns what the user should know of that. Throws InputError if those samplers cannot go on with it.
  std::vector<std::string> adopt(const Design& today);
  /// Drops the formulas, and the derived results, that rest on an observable which the vacuum lacks.
  void drop_unfounded();
  /// Gives one family these observables and these moves. A move that it lacked has counts of zero.
  void reshape(const std::string& family, const Schema& schema, const std::vector<std::string>& moves);
};

}  // namespace dualym
