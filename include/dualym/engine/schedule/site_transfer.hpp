#pragma once

#include <span>
#include <vector>

#include "dualym/engine/parallel/layout.hpp"
#include "dualym/engine/parallel/world.hpp"

namespace dualym {

/// Moves the sites of one chain between the root and the ranks of the chain's team, one piece of the lattice at a time.
/// The root and those ranks make the same calls.
class SiteTransfer {
 public:
  /// `sampler` is null on a root that is not in the team.
  SiteTransfer(const World& world, const Torus& torus, const Layout& layout, int team, int site_bytes,
               Sampler* sampler);

  /// The piece's bytes, on the root.
  std::span<const std::byte> gather(const Box& piece);
  /// `bytes` is the piece on the root. Each rank keeps its share, for load().
  void scatter(const Box& piece, std::span<const std::byte> bytes);
  /// Gives the sampler what the last scatter() brought.
  void load(const Box& piece);

 private:
  /// Calls visit(rank, its part of the piece) for each part that this rank sends or receives.
  template <class Visit>
  void for_each_part(const Box& piece, Visit visit);
  /// Calls copy(offset in the piece, offset in the part, bytes) for each row of a part.
  template <class Copy>
  void for_each_row(const Box& piece, const Box& part, Copy copy) const;

  const World* world_;
  int first_rank_;
  std::vector<Box> owned_;  ///< by member
  std::size_t site_bytes_;
  Sampler* sampler_;
  Bytes piece_;
  Bytes part_;
  Bytes own_;
};

}  // namespace dualym
