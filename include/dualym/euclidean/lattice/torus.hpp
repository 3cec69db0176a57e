// The four-dimensional torus: its sites, directions and planes.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace dualym::euclidean {

using Coord = std::array<int, 4>;

inline std::int64_t volume(const Coord& size) { return std::int64_t{size[0]} * size[1] * size[2] * size[3]; }

inline Coord shifted(Coord x, int mu, int steps = 1) {
  x[mu] += steps;
  return x;
}

/// The six plaquette orientations.
inline constexpr std::array<std::array<int, 2>, 6> kPlanes{{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}};

/// The orientation made of the two other directions.
constexpr const std::array<int, 2>& transverse(int plane) { return kPlanes[5 - plane]; }

struct Box {
  Coord lower{};
  Coord size{};

  [[nodiscard]] int upper(int mu) const { return lower[mu] + size[mu]; }

  /// Visits the sites with x0 running fastest.
  template <class Visit>
  void for_each(Visit&& visit, int stride = 1) const {
    Coord x{};
    for (x[3] = lower[3]; x[3] < upper(3); x[3] += stride) {
      for (x[2] = lower[2]; x[2] < upper(2); x[2] += stride) {
        for (x[1] = lower[1]; x[1] < upper(1); x[1] += stride) {
          for (x[0] = lower[0]; x[0] < upper(0); x[0] += stride) visit(x);
        }
      }
    }
  }

  /// The layer x_mu = position, which need not lie inside the box.
  [[nodiscard]] Box layer(int mu, int position) const {
    Box result = *this;
    result.lower[mu] = position;
    result.size[mu] = 1;
    return result;
  }
};

/// It may be empty.
inline Box overlap(const Box& a, const Box& b) {
  Box both;
  for (int mu = 0; mu < 4; ++mu) {
    both.lower[mu] = std::max(a.lower[mu], b.lower[mu]);
    both.size[mu] = std::max(0, std::min(a.upper(mu), b.upper(mu)) - both.lower[mu]);
  }
  return both;
}

/// The periodic lattice. Extents are even and at most 256, so a site's number fits 32 bits.
struct Torus {
  Coord extents{};

  [[nodiscard]] std::int64_t sites() const { return volume(extents); }
  [[nodiscard]] Box box() const { return {{}, extents}; }

  /// Brings back a point that is less than one period outside.
  [[nodiscard]] Coord wrap(Coord x) const {
    for (int mu = 0; mu < 4; ++mu) {
      if (x[mu] < 0) x[mu] += extents[mu];
      if (x[mu] >= extents[mu]) x[mu] -= extents[mu];
    }
    return x;
  }

  [[nodiscard]] std::uint32_t number(const Coord& x) const {
    return static_cast<std::uint32_t>(x[0] +
                                      extents[0] * (x[1] + extents[1] * (x[2] + std::int64_t{extents[2]} * x[3])));
  }

  [[nodiscard]] Coord coord(std::uint32_t number) const {
    Coord x{};
    for (int mu = 0; mu < 4; ++mu) {
      x[mu] = static_cast<int>(number % extents[mu]);
      number /= extents[mu];
    }
    return x;
  }
};

}  // namespace dualym::euclidean
