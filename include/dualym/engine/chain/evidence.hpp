// One ensemble's chains at one point, as an algorithm sees them when it gives its warnings.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/statistics/analysis.hpp"

namespace dualym {

struct MoveTotal {
  std::string name;
  std::int64_t proposed = 0;
  std::int64_t accepted = 0;

  /// Undefined for a move that was never proposed.
  [[nodiscard]] double acceptance() const {
    return RatioSum{static_cast<double>(accepted), static_cast<double>(proposed)}.ratio();
  }
};

/// 0 for a move that is not among them.
inline std::int64_t times_accepted(const std::vector<MoveTotal>& moves, std::string_view name) {
  const auto found = std::ranges::find(moves, name, &MoveTotal::name);
  return found == moves.end() ? 0 : found->accepted;
}

struct EnsembleEvidence {
  const Couplings& couplings;
  const std::string& ensemble;
  const Sample& sample;
  const Analysis& analysis;
  const std::vector<MoveTotal>& moves;
  std::int64_t refused_moves;
  std::string definition;
  int replica_numbers;  ///< how many differ, since merged runs repeat them

  [[nodiscard]] std::span<const Estimate> operator[](std::string_view name) const {
    return sample.schema->columns(name).of(analysis.columns);
  }
};

}  // namespace dualym
