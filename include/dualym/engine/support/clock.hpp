#pragma once

#include <chrono>
#include <ctime>

namespace dualym {

/// Seconds on a clock that never jumps.
inline double wall_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace dualym
