#pragma once

#include <functional>
#include <map>
#include <optional>

#include "dualym/schedule/run_file.hpp"
#include "dualym/schedule/site_transfer.hpp"

namespace dualym {

/// The chains that are in memory: for each one's number in the file, its team.
using Placement = std::map<std::size_t, int>;
/// Those of them that this rank works on.
using LocalChains = std::map<std::size_t, Chain>;

/// Moves chains between the root's file and the ranks. Sites travel in small pieces, so no rank needs room for a
/// lattice. Every rank makes the same calls, and a failure becomes a SharedError.
class Checkpoints {
 public:
  /// `file` is null except on the root.
  Checkpoints(const World& world, const Settings& settings, const Layout& layout, RunFile* file);

  /// `setup` is that of any chain, but for its identity.
  void load(const Placement& placement, SamplerSetup setup, LocalChains& chains);
  void save(const Placement& placement, LocalChains& chains);
  /// On the root, what it records of how the job ran.
  void note(const std::string& name, const std::string& value);

 private:
  /// Runs a step unless one has failed. The transfer goes on regardless, so that no rank is left waiting.
  void attempt(const std::function<void()>& step);
  void share_failure(const char* doing, const char* consolation);
  [[nodiscard]] std::map<std::size_t, ChainRecord> deal_records(const Placement& placement) const;
  void gather_records(const Placement& placement, LocalChains& chains);
  /// Null on a rank that has no part in the chain.
  const ChainRecord* record(std::size_t number, LocalChains& chains);
  SiteTransfer transfer(std::size_t number, int team, LocalChains& chains);
  void load_sites(std::size_t number, int team, LocalChains& chains);

  const World* world_;
  const Settings* settings_;
  Layout layout_;
  RunFile* file_;
  Design design_;  ///< with only the observables that the file keeps
  std::optional<std::string> failure_;
};

}  // namespace dualym
