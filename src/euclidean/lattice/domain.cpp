#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {

Domain::Domain(const Torus& torus, const Coord& grid, int member)
    : torus_(torus), grid_(grid), position_(Torus{grid}.coord(member)) {
  for (int mu = 0; mu < 4; ++mu) {
    owned_.lower[mu] = position_[mu] * torus.extents[mu] / grid[mu];
    owned_.size[mu] = (position_[mu] + 1) * torus.extents[mu] / grid[mu] - owned_.lower[mu];
    const int halo = split(mu) ? 1 : 0;
    stored_.lower[mu] = owned_.lower[mu] - halo;
    stored_.size[mu] = owned_.size[mu] + 2 * halo;
    strides_[mu] = mu == 0 ? 1 : strides_[mu - 1] * stored_.size[mu - 1];
  }
}

bool Domain::starts_a_part(int mu, int x_mu) const {
  const int extent = torus_.extents[mu];
  const int part = (x_mu * grid_[mu] + extent - 1) / extent;
  return split(mu) && part * extent / grid_[mu] == x_mu;
}

std::array<int, 2> Domain::neighbours(int mu) const {
  const Torus ranks{grid_};
  const auto member = [&](int side) {
    return static_cast<int>(ranks.number(ranks.wrap(shifted(position_, mu, side))));
  };
  return {member(-1), member(1)};
}

Coord Domain::coord(int index) const {
  Coord x = Torus{stored_.size}.coord(index);
  for (int mu = 0; mu < 4; ++mu) x[mu] += stored_.lower[mu];
  return x;
}

std::int64_t largest_domain(const Torus& torus, const Coord& grid) {
  Coord size{};
  for (int mu = 0; mu < 4; ++mu) size[mu] = (torus.extents[mu] + grid[mu] - 1) / grid[mu] + (grid[mu] > 1 ? 2 : 0);
  return volume(size);
}

}  // namespace dualym::euclidean
