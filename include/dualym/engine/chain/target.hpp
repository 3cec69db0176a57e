// The result that a run spends its time on, and the error at which it stops.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/statistics/schema.hpp"

namespace dualym {

struct Target {
  enum Kind {
    kNone,  ///< it stops at its sweeps, or when time is up
    kAny,   ///< once no warning of length is left
    kRelative,
    kAbsolute
  };

  std::string result;               ///< empty if there is no target
  std::vector<std::string> labels;  ///< of one entry, or none for all
  Kind kind = kNone;
  double error = 0;  ///< 3 sigma

  [[nodiscard]] bool steers() const { return !result.empty(); }
  [[nodiscard]] bool stops() const { return kind != kNone; }
  [[nodiscard]] bool covers(const Observable& observable, int entry) const {
    return labels.empty() || observable.labels(entry) == labels;
  }
  bool operator==(const Target&) const = default;
};

}  // namespace dualym
