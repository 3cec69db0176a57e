// Which team holds which chain.
#pragma once

#include <cstddef>
#include <vector>

namespace dualym {

struct Load {
  static constexpr int kNowhere = -1;
  double seconds = 0;  ///< that the chain wants in the coming period
  double urgency = 0;  ///< decides which chains get into memory, if not all can
  int team = kNowhere;
};

/// Gives a team to as many of the chains that want time as fit, at `resident` chains a team. A chain stays where it is,
/// unless its room is needed, or moves would fill over `worth_moving` of the teams' time that would otherwise be idle.
void place(std::vector<Load>& loads, int teams, std::size_t resident, double worth_moving);

}  // namespace dualym
