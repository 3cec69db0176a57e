// How the torus is split among ranks.
#pragma once

#include <array>
#include <cstdint>

#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

/// The grid of a lattice that is not split.
inline constexpr Coord kOneRank{1, 1, 1, 1};

/// One rank's part of the torus, with a halo one site deep in each direction that is split. A direction that is not
/// split wraps round within the domain. Halo sites keep their unwrapped coordinates, so they may be -1 or the extent.
class Domain {
 public:
  explicit Domain(const Torus& torus, const Coord& grid = kOneRank, int member = 0);

  [[nodiscard]] const Torus& torus() const { return torus_; }
  [[nodiscard]] const Box& owned() const { return owned_; }
  [[nodiscard]] const Box& stored() const { return stored_; }
  [[nodiscard]] bool split(int mu) const { return grid_[mu] > 1; }
  /// Whether this layer is the first of some member's part, along a direction that is split.
  [[nodiscard]] bool starts_a_part(int mu, int x_mu) const;
  /// The members of the team that lie one step back, and one forward.
  [[nodiscard]] std::array<int, 2> neighbours(int mu) const;

  [[nodiscard]] int index(const Coord& x) const {
    int result = 0;
    for (int mu = 0; mu < 4; ++mu) result += (x[mu] - stored_.lower[mu]) * strides_[mu];
    return result;
  }
  [[nodiscard]] Coord coord(int index) const;

  /// What to add to the index of an owned site to move one step. Steps in different directions add up.
  [[nodiscard]] int step_up(int mu, int x_mu) const {
    return x_mu + 1 < stored_.upper(mu) ? strides_[mu] : (1 - stored_.size[mu]) * strides_[mu];
  }
  [[nodiscard]] int step_down(int mu, int x_mu) const {
    return x_mu > stored_.lower[mu] ? -strides_[mu] : (stored_.size[mu] - 1) * strides_[mu];
  }

 private:
  Torus torus_;
  Coord grid_;
  Coord position_;
  Box owned_;
  Box stored_;
  Coord strides_{};
};

/// The sites, halo included, of the largest domain of a grid.
std::int64_t largest_domain(const Torus& torus, const Coord& grid);

}  // namespace dualym::euclidean
