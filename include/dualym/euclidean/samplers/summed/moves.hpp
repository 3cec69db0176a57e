// The names under which `dual-summed` counts its moves.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace dualym::euclidean {

/// A family that counts one of these counts all before it too.
struct SummedMove {
  enum Kind { kCube, kHomology, kWinding1, kWinding2, kSwap, kFlip };
};

inline std::vector<std::string> summed_moves_up_to(SummedMove::Kind last) {
  const std::array names{"cube", "homology", "winding_1", "winding_2", "swap", "flip"};
  return {names.begin(), names.begin() + last + 1};
}

/// For the orientations 01, 02, 03, 12, 13 and 23: the move that a wrapped plane counts as, or none if it is held.
using PlaneRoles = std::array<std::optional<SummedMove::Kind>, 6>;

inline constexpr PlaneRoles kVacuumPlanes{SummedMove::kHomology, SummedMove::kHomology, SummedMove::kHomology,
                                          SummedMove::kHomology, SummedMove::kHomology, SummedMove::kHomology};

/// With a source, the planes 13 and 23 wind its string round space, and the planes 03 swap its sheet for the far one.
constexpr PlaneRoles source_planes(bool swaps) {
  return {SummedMove::kHomology, SummedMove::kHomology, swaps ? std::optional(SummedMove::kSwap) : std::nullopt,
          SummedMove::kHomology, SummedMove::kWinding1, SummedMove::kWinding2};
}

}  // namespace dualym::euclidean
