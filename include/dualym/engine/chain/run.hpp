// A run: its options, and the records of all its chains.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/target.hpp"
#include "dualym/engine/support/limits.hpp"

namespace dualym {

class Theory;

/// All that a result file holds, but the bulk of its checkpoint and what can be worked out from the rest.
struct RunRecord {
  const Theory* theory = nullptr;
  AnyModel model;  ///< relative paths in it start from the folder of the result file
  std::string algorithm;
  NamedValues method;  ///< that new chains get
  std::int64_t thermalization = 0;
  std::int64_t sweeps = 0;  ///< asked for; with a target it is a ceiling, or 0 for none
  int replicas = 0;         ///< that every ensemble has at least
  std::uint64_t seed = 0;
  Target target;

  bool complete = false;
  bool merged = false;
  bool unverified = false;  ///< at some time it was read from a file that had lost its checksum

  Design design;
  /// The formulas of the derived results, for every point of the run.
  std::map<Couplings, std::string> formulas;
  /// The warnings of an exact run, which has no bins from which to find them again.
  std::map<Couplings, Findings> stated_findings;
  std::vector<ChainRecord> chains;  ///< in the order of sort_chains()
  /// How the last job ran: its limits, its memory and so on. It is written for the user, and never read back.
  std::map<std::string, std::string> execution;

  [[nodiscard]] std::vector<Couplings> points() const;
  /// The run's own values for a point that it has, and otherwise those given.
  [[nodiscard]] Couplings own_point(const Couplings& point) const;
  /// For each chain, thermalization included.
  [[nodiscard]] std::int64_t sweep_ceiling() const { return thermalization + (sweeps > 0 ? sweeps : kMaxSweeps); }

  /// By family, point, ensemble, seed and replica.
  void sort_chains();
  /// The chains of one family, which stand together.
  [[nodiscard]] std::span<const ChainRecord> chains_of(const std::string& family) const;
  /// The place in `chains` of one of them.
  [[nodiscard]] std::size_t number_of(const ChainRecord* chain) const { return chain - chains.data(); }

  /// Adds the replicas from number `first` up to `end` to the ensemble of a chain. Call sort_chains() afterwards.
  void add_replicas(const ChainRecord& sibling, int first, int end);
  /// Adds the chains that it lacks for these points and this many replicas.
  void grow(const Algorithm& sampling, std::span<const Couplings> wanted, int replica_count);
};

}  // namespace dualym
