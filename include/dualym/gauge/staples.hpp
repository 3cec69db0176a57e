// Links and staples, one site in each lane. For kernels only.
#pragma once

#include "dualym/gauge/link_kernels.hpp"
#include "dualym/simd/functions.hpp"
#include "dualym/su2/quaternion.hpp"

namespace dualym {
namespace {

using Quaternion = QuaternionOf<Real>;

DUALYM_INLINE Quaternion select(Mask mask, const Quaternion& a, const Quaternion& b) {
  return {mask ? a.w : b.w, mask ? a.x : b.x, mask ? a.y : b.y, mask ? a.z : b.z};
}

/// The sites of a pass from `first` on, one in each lane. Spare lanes repeat the last site.
class SiteLanes {
 public:
  DUALYM_INLINE SiteLanes(const LinkPass& pass, std::int64_t first)
      : links_(pass.links), used_(pass.count - first < kLanes ? static_cast<int>(pass.count - first) : kLanes) {
    for (int lane = 0; lane < kLanes; ++lane) sites_[lane] = pass.sites + first + (lane < used_ ? lane : used_ - 1);
  }

  [[nodiscard]] int count(Mask mask) const { return __builtin_popcount(lane_bits(mask) & ((1U << used_) - 1)); }

  [[nodiscard]] DUALYM_INLINE Word places() const {
    Word result{};
    for (int lane = 0; lane < kLanes; ++lane) result[lane] = sites_[lane]->place;
    return result;
  }

  /// U_mu at the site, moved one step up and one step down in the given directions, if any.
  [[nodiscard]] DUALYM_INLINE Quaternion link(int mu, int up = -1, int down = -1) const {
    const Quartet loaded = load_quartets([&](int lane) {
      const LinkSite& site = *sites_[lane];
      return address(site.index + (up < 0 ? 0 : site.up[up]) + (down < 0 ? 0 : site.down[down]), mu);
    });
    return {loaded.w, loaded.x, loaded.y, loaded.z};
  }

  /// One Newton step towards unit length keeps rounding from building up.
  DUALYM_INLINE void store(int mu, const Quaternion& link) const {
    write(link * (1.5 - 0.5 * dot(link, link)), address(0, mu), 16);
  }

  /// Into an array that has `stride` numbers for each site.
  DUALYM_INLINE void write(const Quaternion& value, double* array, std::int64_t stride) const {
    for (int lane = 0; lane < used_; ++lane) {
      double* to = array + stride * sites_[lane]->index;
      to[0] = value.w[lane];
      to[1] = value.x[lane];
      to[2] = value.y[lane];
      to[3] = value.z[lane];
    }
  }

  /// Rounds each site's value to a whole number, and adds it to a sum.
  DUALYM_INLINE void add(Real value, std::int64_t& sum) const {
    const Word fixed = round_to_word(value);
    for (int lane = 0; lane < used_; ++lane) sum = static_cast<std::int64_t>(sum + fixed[lane]);
  }

  /// The two paths from x to x + mu round the plaquettes in the mu-nu plane. A plaquette's half trace is dot(U, path).
  ///
  ///     +--->---+    upper        ^ nu
  ///     ^       v                 |
  ///     x - U - +                 +--> mu
  ///     v       ^
  ///     +--->---+    lower
  [[nodiscard]] DUALYM_INLINE Quaternion upper_staple(int mu, int nu) const {
    return link(nu) * link(mu, nu & 3) * dagger(link(nu, mu & 3));
  }
  [[nodiscard]] DUALYM_INLINE Quaternion lower_staple(int mu, int nu) const {
    return dagger(link(nu, -1, nu & 3)) * link(mu, -1, nu & 3) * link(nu, mu & 3, nu & 3);
  }

 private:
  [[nodiscard]] double* address(std::int64_t index, std::int64_t mu) const { return links_ + 16 * index + 4 * mu; }

  double* links_;
  int used_;
  const LinkSite* sites_[kLanes]{};  // NOLINT(modernize-avoid-c-arrays)
};

struct Staples {
  Quaternion paths[6];  // NOLINT(modernize-avoid-c-arrays)

  DUALYM_INLINE Staples(const SiteLanes& sites, int mu) {
    for (int k = 0; k < 3; ++k) {
      paths[k] = sites.upper_staple(mu, (mu + k + 1) & 3);
      paths[3 + k] = sites.lower_staple(mu, (mu + k + 1) & 3);
    }
  }

  [[nodiscard]] DUALYM_INLINE Quaternion sum() const {
    return (paths[0] + paths[1]) + (paths[2] + paths[3]) + (paths[4] + paths[5]);
  }
};

}  // namespace
}  // namespace dualym
