// Moves the sites of one chain between the root and the ranks of the chain's team, one piece at a time. The root and
// those ranks make the same calls.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/schedule/placing/job_plan.hpp"

namespace dualym {

class SiteTransfer {
 public:
  /// `sampler` is null on a root that is not in the team.
  SiteTransfer(const World& world, const JobPlan& plan, int team, int site_bytes, Sampler* sampler);

  /// The piece's bytes, on the root.
  std::span<const std::byte> gather(const SiteRange& piece);
  /// `bytes` is the piece on the root. Each rank keeps its share, for load().
  void scatter(const SiteRange& piece, std::span<const std::byte> bytes);
  /// Gives the sampler what the last scatter() brought.
  void load(const SiteRange& piece);

 private:
  /// One rank's share of a piece. Its bytes travel with no gaps between the ranges.
  struct Share {
    int rank;
    std::vector<SiteRange> ranges;
  };

  [[nodiscard]] Share share_of(int rank, const SiteRange& piece) const;
  /// Those that this rank sends or receives, and that are not empty.
  [[nodiscard]] std::vector<Share> shares_of(const SiteRange& piece) const;
  [[nodiscard]] std::size_t bytes_of(std::int64_t sites) const { return sites * site_bytes_; }
  [[nodiscard]] Bytes saved(const Share& share) const;

  const World* world_;
  const JobPlan* plan_;
  int first_rank_;
  std::size_t site_bytes_;
  Sampler* sampler_;
  Bytes piece_;
  Bytes own_;
};

}  // namespace dualym
