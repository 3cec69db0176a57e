#include "dualym/euclidean/samplers/proposals.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace dualym::euclidean {

FaceProposal::FaceProposal(const CharacterExpansion& expansion, double power, double t) : top_(expansion.top()) {
  const auto excess = [&](int n) { return rounded_pow(n + 1, 1 - power); };  // a / g
  // The floor keeps ratios finite where coefficients underflow. Such spins are never reached.
  const auto g = [&](int n) { return n < 0 || n > top_ ? 0 : std::max(expansion.a[n] / excess(n), 1e-300); };
  const auto h = [&](int n) { return rounded_pow(g(n), t); };
  const auto z = [&](int n) { return h(n - 1) + h(n + 1); };
  for (int n = 0; n <= top_; ++n) {
    up_[n] = h(n + 1) / z(n);
    for (const int to : {n - 1, n + 1}) {
      if (to < 0 || to > top_) continue;
      first_[n][to > n ? 1 : 0] = rounded_pow(g(to) / g(n), 1 - t) * z(n) / z(to);
      log_first_[n][to > n ? 1 : 0] = fixed_log(first(n, to));
      second_[n][to > n ? 1 : 0] = excess(to) / excess(n);
    }
  }
}

// The power 1/3 makes the guess exact for a lone cube, whose weight is c^6 (2j + 1)^2.
CubeProposal::CubeProposal(const CharacterExpansion& expansion, double t) : faces_(expansion, 1.0 / 3, t) {
  // A flip that only pushes a surface across the cube keeps its topology, and so changes the weight by powers of c
  // alone.
  for (int occupied = 0; occupied <= 6; ++occupied) {
    flip_guess_[occupied] = occupied % 6 == 0 ? 1 : rounded_pow(2, (2 * occupied - 6) / 3.0);
  }
  for (int occupied = 0; occupied <= 6; ++occupied) {
    Odds& odds = odds_[occupied];
    for (unsigned raised = 0; raised < 1U << occupied; ++raised) {
      const int ups = std::popcount(raised);
      const double up = faces_.up_probability(1);
      const double chance = rounded_pow(up, ups) * rounded_pow(1 - up, occupied - ups);
      if (chance == 0) continue;
      SixSpins before{};
      SixSpins after{};
      for (int side = 0; side < 6; ++side) {
        before[side] = side < occupied ? 1 : 0;
        after[side] = side < occupied ? 2 * static_cast<int>(raised >> side & 1) : 1;
      }
      const double passes = std::min(1.0, describe(before, after).first);
      odds.bound = std::max(odds.bound, passes);
      (ups == 0 ? odds.flip : odds.other) += chance * passes;
    }
  }
  inverse_log_no_birth_ = 1 / rounded_log1p(-std::max(odds_[0].flip, 1e-300));
}

PlaneSchedule::PlaneSchedule(const Torus& torus, const CharacterExpansion& expansion) : torus_(torus) {
  for (int plane = 0; plane < 6; ++plane) {
    const int area = torus.extents[kPlanes[plane][0]] * torus.extents[kPlanes[plane][1]];
    small_[plane] = rounded_pow(expansion.a[1] / 2, area) > kLightestPlane;
  }
}

PlaneSchedule::Range PlaneSchedule::planes(int plane, std::int64_t sweep) const {
  const int count = torus_.extents[transverse(plane)[0]] * torus_.extents[transverse(plane)[1]];
  if (small_[plane]) return {0, count};
  return {static_cast<int>(sweep / 6 % count), sweep % 6 == plane ? 1 : 0};
}

Box PlaneSchedule::sites(int plane, int number, const Box& within) const {
  Box box = within;
  for (const int mu : transverse(plane)) {
    const int position = number % torus_.extents[mu];
    number /= torus_.extents[mu];
    if (position < within.lower[mu] || position >= within.upper(mu)) return {};
    box = box.layer(mu, position);
  }
  return box;
}

}  // namespace dualym::euclidean
