#pragma once

#include <array>
#include <vector>

#include "dualym/gauge/link_kernels.hpp"
#include "dualym/lattice/domain.hpp"
#include "dualym/lattice/team.hpp"
#include "dualym/su2/quaternion.hpp"
#include "dualym/support/large_vector.hpp"

namespace dualym {

/// One domain of link matrices with its halo. It starts at the identity.
class LinkField {
 public:
  /// The four forward links of a site, by direction.
  struct alignas(64) SiteLinks {
    std::array<Su2, 4> along{kUnitMatrix, kUnitMatrix, kUnitMatrix, kUnitMatrix};
  };
  static constexpr std::size_t kBytesPerSite = sizeof(SiteLinks) + sizeof(LinkSite);

  LinkField(const Domain& domain, Team& team);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] Team& team() const { return *team_; }
  /// All the stored sites, by index.
  [[nodiscard]] const LargeVector<SiteLinks>& sites() const { return links_; }
  SiteLinks& at(const Coord& x) { return links_[domain_.index(x)]; }
  [[nodiscard]] const SiteLinks& at(const Coord& x) const { return links_[domain_.index(x)]; }

  /// The owned links of one direction and parity. They share no plaquette.
  LinkPass pass(int mu, int parity, const Stream& stream);
  /// Those among them with x3 from `first` to before `end`.
  LinkPass pass(int mu, int parity, const Stream& stream, int first, int end);
  /// Brings the halo's copies of those links up to date, one direction after another, which fills the corners.
  void exchange(int mu, int parity);

 private:
  struct Border {
    std::vector<int> sent;
    std::vector<int> received;
  };

  Domain domain_;
  Team* team_;
  LargeVector<SiteLinks> links_;
  std::array<std::vector<LinkSite>, 2> sites_;
  std::array<std::vector<std::int64_t>, 2> slice_starts_;        ///< in those, for each owned x3 and one more
  std::array<std::array<std::array<Border, 2>, 4>, 2> borders_;  ///< by parity, direction and side
  std::array<Bytes, 2> out_;
  std::array<Bytes, 2> in_;
};

}  // namespace dualym
