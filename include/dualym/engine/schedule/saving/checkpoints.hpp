// Moves chains between the root's file and the ranks. Sites travel in small pieces, so no rank needs room for a
// lattice. Every rank makes the same calls, and a failure becomes a SharedError.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/schedule/placing/job_plan.hpp"
#include "dualym/engine/schedule/placing/turns.hpp"
#include "dualym/engine/schedule/saving/run_file.hpp"

namespace dualym {

/// The chains that are in memory: each one's team.
using Placement = std::map<ChainId, int>;

class Checkpoints {
 public:
  /// `file` is null except on the root.
  Checkpoints(const World& world, const JobPlan& plan, RunFile* file);

  /// `setup` is that of any chain of this rank. False, with none loaded, if a signal or the time `stop_at` came first.
  bool load(const Placement& placement, const ChainSetup& setup, double stop_at, LocalChains& chains);
  void save(const Placement& placement, LocalChains& chains);
  /// Brings the root's records up to date. A chain must then be saved before it leaves memory.
  void gather_records(const Placement& placement, LocalChains& chains);

  /// On the root, what it records of how the job ran.
  void note(const std::string& name, const std::string& value);

 private:
  /// A chain in memory, as one rank that has a part in moving it sees it.
  struct Held {
    const ChainRecord* record;
    const Family* family;
    int team;
    Sampler* sampler;  ///< null on a root that is not in the team
  };

  /// Runs a step unless one has failed. The transfer goes on regardless, so that no rank is left waiting.
  void attempt(const std::function<void()>& step);
  void share_failure(const char* doing, const char* consolation);

  /// The root's record.
  ChainRecord& stored(const ChainId& id);
  [[nodiscard]] int leader_of(int team) const { return team * plan_->layout.team_size; }
  std::vector<Held> chains_to_move(const Placement& placement, LocalChains& chains);
  [[nodiscard]] std::vector<SiteRange> pieces_of(const Held& chain) const;

  [[nodiscard]] std::vector<ChainRecord> deal_records(const Placement& placement);
  bool build(const Placement& placement, const ChainSetup& setup, double stop_at, LocalChains& chains);
  void load_sites(const Held& chain);
  void load_bytes(const Held& chain);
  void restore(Chain& chain) const;

  void save_sites(const Held& chain);
  void save_bytes(const Held& chain);
  /// On the root: copies the states of the chains that wait from the last checkpoint, and puts the new one in place.
  void finish_file(const Placement& placement);

  const World* world_;
  const JobPlan* plan_;
  RunFile* file_;
  Design design_;  ///< with only the observables that the file keeps
  bool has_stored_start_;
  std::optional<std::string> failure_;
  std::map<ChainId, std::size_t> numbers_;  ///< on the root, of the run's chains
};

}  // namespace dualym
