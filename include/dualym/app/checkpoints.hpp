#pragma once

#include <functional>
#include <map>
#include <optional>

#include "dualym/io/output_lock.hpp"
#include "dualym/io/result_file.hpp"
#include "dualym/io/settings.hpp"
#include "dualym/parallel/layout.hpp"
#include "dualym/parallel/world.hpp"

namespace dualym {

/// The chains that are in memory: for each one's number in the file, its team.
using Placement = std::map<std::size_t, int>;
/// Those of them that this rank works on.
using LocalChains = std::map<std::size_t, Chain>;

/// The output file, which the root alone touches. Sites travel to and from it in small pieces, so no rank needs room
/// for a lattice. Every rank makes the same calls, and a failure becomes a SharedError.
class Checkpoints {
 public:
  /// Takes the lock, and reads and checks any run that is there to resume. A dry run takes no lock.
  Checkpoints(const World& world, const Settings& settings);

  /// The run as last saved. On the root only.
  RunRecord& run() { return run_; }
  [[nodiscard]] bool resuming() const { return resuming_; }
  /// For each chain, the sweeps that it has made. On every rank.
  [[nodiscard]] std::vector<std::int64_t> sweeps_done() const;

  void load(const Layout& layout, const Placement& placement,
            const std::function<void(std::size_t, ChainRecord&&)>& create, LocalChains& chains);
  void save(const Layout& layout, const Placement& placement, LocalChains& chains);

 private:
  void open(const Settings& settings);
  /// Calls visit(rank, box) for each piece of a team's chain that this rank sends or receives.
  template <class Visit>
  void for_each_piece(const Layout& layout, int team, Visit visit);
  /// Runs a step unless one has failed. The transfer goes on regardless, so that no rank is left waiting.
  void attempt(const std::function<void()>& step);
  void share_failure(const char* doing, const char* consolation);
  void gather_records(const Layout& layout, const Placement& placement, LocalChains& chains);
  void carry_over(const Placement& placement, ResultWriter& writer);

  const World* world_;
  std::string name_;
  Torus torus_;
  std::size_t site_bytes_;
  std::optional<OutputLock> lock_;
  std::optional<ResultReader> previous_;
  RunRecord run_;
  bool resuming_ = false;
  Bytes piece_;
  std::optional<std::string> failure_;
};

}  // namespace dualym
