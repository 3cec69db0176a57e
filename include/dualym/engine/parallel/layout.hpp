#pragma once

#include <optional>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"

namespace dualym {

/// How chains share out the ranks. Team t has the ranks from t * team_size on; any beyond the last team are idle.
struct Layout {
  Coord grid{1, 1, 1, 1};
  int teams = 1;
  int idle = 0;
  std::size_t resident = 1;  ///< chains that a team has room for
  double chain_bytes = 0;    ///< on one rank

  [[nodiscard]] int team_size() const { return static_cast<int>(volume(grid)); }
};

/// One chain's part in a period of the run.
struct Assignment {
  ChainId chain;
  int team = 0;
  double weight = 0;      ///< its share of the team's time; with none it only stays in memory
  std::int64_t goal = 0;  ///< sweeps, thermalization included. Past it, the chain gets only time that is spare.
};

struct LayoutRequest {
  Torus torus;
  const Algorithm* algorithm;
  double site_bytes;  ///< of a chain in memory
  std::size_t chains;
  int ranks;
  std::optional<Coord> grid;
  double bytes;          ///< that a rank has for its chains
  double own_bytes = 0;  ///< of a chain's bins, on each of its ranks
};

/// Gives chains a rank each first, and splits lattices over the ranks that remain or where memory demands it.
/// Throws InputError if the grid asked for does not fit, or the lattice cannot.
Layout choose_layout(const LayoutRequest& request);

}  // namespace dualym
