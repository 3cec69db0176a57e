// Which team holds which chain.
#pragma once

#include <compare>
#include <cstddef>
#include <optional>
#include <vector>

namespace dualym {

/// Decides which chains get into memory, if not all can. Those that have not started come first.
struct Urgency {
  bool unstarted = false;
  double amount = 0;

  auto operator<=>(const Urgency&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm of clang-tidy 14
};

struct Load {
  double seconds = 0;  ///< that the chain wants in the coming period
  Urgency urgency;
  std::optional<int> team;
};

/// Gives a team to as many of the chains that want time as fit, at `resident` chains a team. A chain stays where it is,
/// unless its room is needed, or moves would fill over `worth_moving` of the teams' time that would otherwise be idle.
void place_loads(std::vector<Load>& loads, int teams, std::size_t resident, double worth_moving);

}  // namespace dualym
