// How many ranks share a chain in each direction. Replicas come first, and a lattice is split only for ranks or memory.
#pragma once

#include <optional>
#include <string_view>

#include "dualym/engine/chain/layout.hpp"
#include "dualym/euclidean/lattice/torus.hpp"

namespace dualym::euclidean {

struct GridRequest {
  LayoutRequest job;
  Torus torus;
  std::string_view algorithm;
  bool decomposed = true;  ///< whether that can split a chain
  double site_bytes = 0;
  std::optional<Coord> grid;  ///< the user's
};

struct GridChoice {
  Coord grid;
  Layout layout;
};

/// Throws InputError.
GridChoice choose_grid(const GridRequest& request);

}  // namespace dualym::euclidean
