// What stands for no limit.
#pragma once

#include <cstdint>
#include <limits>

namespace dualym {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
/// No chain makes more, so this is the ceiling of a run that has none.
inline constexpr std::int64_t kMaxSweeps = 10'000'000'000'000;

}  // namespace dualym
