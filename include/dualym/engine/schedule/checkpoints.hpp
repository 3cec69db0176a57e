#pragma once

#include <functional>
#include <map>
#include <optional>

#include "dualym/engine/schedule/run_file.hpp"
#include "dualym/engine/schedule/site_transfer.hpp"

namespace dualym {

/// The chains that are in memory: each one's team.
using Placement = std::map<ChainId, int>;
/// Those of them that this rank works on.
using LocalChains = std::map<ChainId, Chain>;

/// Moves chains between the root's file and the ranks. Sites travel in small pieces, so no rank needs room for a
/// lattice. Every rank makes the same calls, and a failure becomes a SharedError.
class Checkpoints {
 public:
  /// `file` is null except on the root.
  Checkpoints(const World& world, const Settings& settings, const Layout& layout, RunFile* file);

  /// `setup` is that of any chain, but for its identity.
  void load(const Placement& placement, SamplerSetup setup, LocalChains& chains);
  void save(const Placement& placement, LocalChains& chains);
  /// Brings the root's records up to date. A chain must then be saved before it leaves memory.
  void gather_records(const Placement& placement, LocalChains& chains);
  /// On the root, what it records of how the job ran.
  void note(const std::string& name, const std::string& value);

 private:
  /// Runs a step unless one has failed. The transfer goes on regardless, so that no rank is left waiting.
  void attempt(const std::function<void()>& step);
  void share_failure(const char* doing, const char* consolation);
  [[nodiscard]] std::vector<ChainRecord> deal_records(const Placement& placement);

  /// The root's record.
  ChainRecord& stored(const ChainId& id);
  /// Null on a rank that has no part in the chain.
  const ChainRecord* record(const ChainId& id, LocalChains& chains);
  SiteTransfer transfer(const ChainId& id, int team, LocalChains& chains);
  void load_sites(const ChainId& id, int team, LocalChains& chains);

  const World* world_;
  const Settings* settings_;
  Layout layout_;
  RunFile* file_;
  Design design_;  ///< with only the observables that the file keeps
  std::optional<std::string> failure_;
  std::map<ChainId, std::size_t> numbers_;  ///< on the root, of the run's chains
};

}  // namespace dualym
