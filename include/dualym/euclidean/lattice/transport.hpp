// Moves values that live on the owned sites along the lattice, across ranks where it is split. Every member of the team
// makes the same calls. No value is changed on the way, so what is worked out from them does not depend on the layout.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <span>
#include <vector>

#include "dualym/engine/chain/team.hpp"
#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {

/// Gives each site the value of its neighbour ahead. `values` holds whole owned time slices, with x0 running fastest;
/// along direction 3 it must hold all that are owned.
template <class T>
void pull_from_ahead(std::vector<T>& values, int mu, const Domain& domain, Team& team) {
  std::size_t row = 1;
  for (int nu = 0; nu < mu; ++nu) row *= domain.owned().size[nu];
  const std::size_t period = row * domain.owned().size[mu];
  std::array<Bytes, 2> out{Bytes(values.size() / period * row * sizeof(T)), {}};
  std::array<Bytes, 2> in;
  for (std::size_t k = 0; k < values.size() / period; ++k)
    std::memcpy(&out[0][k * row * sizeof(T)], &values[k * period], row * sizeof(T));
  if (domain.split(mu)) team.exchange(domain.neighbours(mu), out, in);
  const Bytes& first_rows = domain.split(mu) ? in[1] : out[0];
  if (!values.empty()) std::copy(values.begin() + row, values.end(), values.begin());
  for (std::size_t k = 0; k < values.size() / period; ++k) {
    std::memcpy(&values[(k + 1) * period - row], &first_rows[k * row * sizeof(T)], row * sizeof(T));
  }
}

/// Calls visit(x3) for each owned time slice, backwards once round time to end at `last`. `carried` goes along from
/// rank to rank. Returns whether it ended on this one.
template <class T, class Visit>
bool walk_back_in_time(std::vector<T>& carried, int last, const Domain& domain, Team& team, Visit visit) {
  const int time = domain.torus().extents[3];
  bool here = false;
  for (int step = time - 1; step >= 0; --step) {
    const int x3 = (last + step) % time;
    here = x3 >= domain.owned().lower[3] && x3 < domain.owned().upper(3);
    if (here) visit(x3);
    if (step == 0 || !domain.starts_a_part(3, x3)) continue;
    const auto bytes = std::as_bytes(std::span(carried).first(here ? carried.size() : 0));
    std::array<Bytes, 2> in;
    team.exchange(domain.neighbours(3), {Bytes(bytes.begin(), bytes.end()), {}}, in);
    if (!in[1].empty()) std::memcpy(carried.data(), in[1].data(), in[1].size());
  }
  return here;
}

/// The directions of space along which a loop has the same mean as along direction 0.
inline std::vector<int> directions_like_0(const Torus& torus) {
  std::vector<int> directions;
  for (int mu = 0; mu < 3; ++mu) {
    if (torus.extents[mu] == torus.extents[0]) directions.push_back(mu);
  }
  return directions;
}

}  // namespace dualym::euclidean
