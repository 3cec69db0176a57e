// How chains share out the ranks of a job.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/chain_id.hpp"

namespace dualym {

/// Team t has the ranks from t * team_size on. Any beyond the last team are idle.
struct Layout {
  int team_size = 1;
  int teams = 1;
  int idle = 0;
  std::size_t resident = 1;  ///< chains that a team has room for
  double chain_bytes = 0;    ///< on one rank
  std::string team_description = "one rank";
};

struct LayoutRequest {
  std::size_t chains = 1;
  int ranks = 1;
  double bytes = 0;      ///< that a rank has for its chains
  double bin_bytes = 0;  ///< of one chain, on each of its ranks
  std::vector<Couplings> points;
};

/// With teams of this size, where a chain's state takes `state_bytes` on each member.
Layout layout_in_teams(const LayoutRequest& request, int team_size, double state_bytes);

/// Throws InputError, which ends in the remedy, unless a team has room for a chain.
void check_room(const LayoutRequest& request, const Layout& layout, std::string_view remedy);
inline constexpr std::string_view kOneRankEach = "this algorithm keeps each chain on one rank";

/// One chain's part in a period of the run.
struct Assignment {
  ChainId chain;
  int team = 0;
  double weight = 0;      ///< its share of the team's time; with none it only stays in memory
  std::int64_t goal = 0;  ///< sweeps, thermalization included. Past it, the chain gets only time that is spare.
};

}  // namespace dualym
