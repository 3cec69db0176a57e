// The storage of link variables.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/support/large_vector.hpp"
#include "dualym/euclidean/gauge/lane_layout.hpp"
#include "dualym/euclidean/gauge/link_kernels.hpp"
#include "dualym/su2/quaternion.hpp"

namespace dualym::euclidean {

/// Time, cut into slabs of equal thickness. One starts at `offset`.
struct Slabs {
  int thickness;
  int offset = 0;

  [[nodiscard]] bool start_at(int x3) const { return x3 % thickness == offset; }
};

/// One domain of link matrices with its halo, laid out for the vector kernels. It starts at the identity.
class LinkField {
 public:
  using Storage = LargeVector<std::byte>;
  /// The four forward links of a site, by direction.
  using SiteLinks = std::array<Su2, 4>;
  using Kernel = std::function<void(const LinkPass&)>;

  /// About, with the ghosts. The tables are not part of the storage.
  static double storage_bytes_per_site(const Torus& torus, bool single);
  static constexpr double kTableBytesPerSite = 32;

  LinkField(const Domain& domain, Team& team, const InstructionSet& instructions, bool single);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] Team& team() const { return *team_; }
  [[nodiscard]] const LinkKernels& kernels() const { return *kernels_; }
  [[nodiscard]] const Storage& storage() const { return storage_; }

  /// Of a site of the domain or its halo. They may be read from an earlier copy of the storage.
  [[nodiscard]] SiteLinks at(const Coord& x, const Storage* copy = nullptr) const;
  /// Of an owned site. Call exchange_all() once all are set.
  void set(const Coord& x, const SiteLinks& links);

  /// The owned links of one direction and parity, which share no plaquette, for a kernel that only reads.
  [[nodiscard]] LinkPass view(int mu, int parity) const;
  /// Has the kernel update each direction and parity in turn, but for the links between the `frozen` slabs. It may get
  /// them in pieces, in any order that gives the same result.
  void update(const std::array<Stream, 4>& streams, const std::optional<Slabs>& frozen, const Kernel& kernel);
  void exchange_all();

  /// Whether exchange_all() would change nothing.
  [[nodiscard]] bool copies_agree() const;

 private:
  /// The first number of each link in direction 0, in bytes.
  struct Border {
    std::vector<std::size_t> sent;
    std::vector<std::size_t> received;
  };
  struct Colour {
    std::vector<LinkPacket> packets;
    std::vector<std::uint32_t> places;
    std::vector<std::uint32_t> numbers;
    std::array<std::vector<LaneCopy>, 4> copies;   ///< by the links' direction
    std::array<std::array<Border, 2>, 4> borders;  ///< by direction and side
  };

  [[nodiscard]] std::size_t address(LaneLayout::Slot slot) const {
    return (std::size_t{16} * slot.packet * layout_.lanes() + slot.lane) * real_bytes_;
  }
  void list_packets();
  void list_copies();
  void list_borders();
  void freeze(const Slabs& slabs);
  /// Part of a pass: the sheets from `first` up to `end`, which are numbered by x3 and then x2.
  void update_sheets(LinkPass pass, int parity, int first, int end, const Kernel& kernel);
  /// Brings all copies of those links up to date. The halo goes one direction after another, which fills its corners.
  void exchange(int mu, int parity);
  template <class Real>
  void exchange_halo(int mu, const Colour& colour);

  Domain domain_;
  Team* team_;
  const LinkKernels* kernels_;
  std::size_t real_bytes_;
  LaneLayout layout_;
  Storage storage_;
  std::array<Colour, 2> colours_;
  std::vector<std::uint8_t> frozen_lanes_;  ///< by slice of packets
  std::array<Bytes, 2> out_;
  std::array<Bytes, 2> in_;
};

}  // namespace dualym::euclidean
