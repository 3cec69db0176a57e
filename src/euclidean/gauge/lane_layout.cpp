#include "dualym/euclidean/gauge/lane_layout.hpp"

#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

namespace dualym::euclidean {

LaneLayout::LaneLayout(const Domain& domain, int lanes) : domain_(domain) {
  Coord best{};
  double least = std::numeric_limits<double>::infinity();
  Box{{}, {4, 4, 4, 4}}.for_each([&](const Coord& halvings) {
    const Coord parts{1 << halvings[0], 1 << halvings[1], 1 << halvings[2], 1 << halvings[3]};
    if (volume(parts) != lanes) return;
    if (const double cost = cut(parts); cost < least) std::tie(least, best) = std::pair{cost, parts};
  });
  cut(best);
  Box{{}, parts_}.for_each([&](const Coord& part) {
    Coord& shift = shifts_.emplace_back();
    for (int mu = 0; mu < 4; ++mu) shift[mu] = offset(mu, part[mu]);
    if ((shift[0] + shift[1] + shift[2] + shift[3]) % 2 == 0) return;
    const int half = domain.torus().extents[skew_] / 2;
    shift[skew_] = half % 2 == 1 ? half : 1;  // two such shifts of a half cancel, which makes ghosts cheaper
  });
}

double LaneLayout::cut(const Coord& parts) {
  constexpr double kGhostCost = 0.06;  // of a packet's update
  constexpr double kTimeCost = 1.02;   // lanes at other times may idle in multilevel
  constexpr double kTiledCost = 0.7;
  constexpr int kTiledFrom = 1 << 17;  // sites
  parts_ = parts;
  skew_ = -1;
  for (int mu = 3; mu >= 0; --mu) {
    if (parts[mu] == 1 && !domain_.split(mu) && (skew_ < 0 || domain_.torus().extents[mu] % 4 == 2)) skew_ = mu;
  }
  inner_ = stored_ = domain_.owned();
  for (int mu = 0; mu < 4; ++mu) {
    const int whole = domain_.owned().size[mu];
    int& size = inner_.size[mu];
    for (size = 1;; ++size) {
      spacing_[mu] = skew_ < 0 ? size & ~1 : size;
      if ((parts[mu] - 1) * spacing_[mu] + size >= whole && (skew_ >= 0 || (whole - size) % 2 == 0)) break;
    }
    const int ghosts = parts[mu] > 1 || domain_.split(mu) ? 1 : 0;
    stored_.lower[mu] -= ghosts;
    stored_.size[mu] = size + 2 * ghosts;
  }
  tiled_ = domain_.torus().sites() >= kTiledFrom && parts[2] * parts[3] == 1;
  for (int mu = 0; mu < 4; ++mu) {
    for (int part = 0; part < parts[mu]; ++part) tiled_ = tiled_ && !domain_.split(mu) && offset(mu, part) % 2 == 0;
  }
  const auto packets = static_cast<double>(volume(inner_.size));
  return (packets + kGhostCost * (static_cast<double>(volume(stored_.size)) - packets)) *
         (parts[3] > 1 ? kTimeCost : 1) * (tiled_ ? kTiledCost : 1);
}

int LaneLayout::offset(int mu, int part) const {
  return std::min(part * spacing_[mu], domain_.owned().size[mu] - inner_.size[mu]);
}

int LaneLayout::packet(const Coord& place) const {
  int number = 0;
  for (int mu = 3; mu >= 0; --mu) number = number * stored_.size[mu] + place[mu] - stored_.lower[mu];
  return number;
}

int LaneLayout::step(const Coord& place, int mu, int side) const {
  Coord next = shifted(place, mu, side);
  if (stored_.size[mu] == inner_.size[mu]) next[mu] = (next[mu] + stored_.size[mu]) % stored_.size[mu];
  return packet(next) - packet(place);
}

Coord LaneLayout::site(const Coord& place, int lane) const {
  Coord x{};
  for (int mu = 0; mu < 4; ++mu) x[mu] = place[mu] + shifts_[lane][mu];
  const Coord wrapped = domain_.torus().wrap(x);
  for (int mu = 0; mu < 4; ++mu) x[mu] = domain_.split(mu) ? x[mu] : wrapped[mu];
  return x;
}

LaneLayout::Slot LaneLayout::home(Coord x) const {
  int lane = 0;
  for (int mu = 3; mu >= 0; --mu) {
    const int from_start = std::max(0, x[mu] - inner_.lower[mu]);
    const bool one_box = parts_[mu] == 1 || spacing_[mu] == 0;
    lane = lane * parts_[mu] + (one_box ? 0 : std::min(from_start / spacing_[mu], parts_[mu] - 1));
  }
  for (int mu = 0; mu < 4; ++mu) x[mu] -= shifts_[lane][mu];
  if (skew_ >= 0 && x[skew_] < 0) x[skew_] += domain_.torus().extents[skew_];
  return {packet(x), lane};
}

}  // namespace dualym::euclidean
