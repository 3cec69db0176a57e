// What tells one chain of a run from any other.
#pragma once

#include <cstdint>
#include <string>

#include "dualym/engine/chain/couplings.hpp"

namespace dualym {

/// The ensemble of the model itself, with no source.
inline constexpr const char* kVacuum = "vacuum";

struct ChainId {
  std::uint64_t seed = 0;
  Couplings couplings;
  int replica = 0;
  std::string ensemble = kVacuum;

  auto operator<=>(const ChainId&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm of clang-tidy 14
};

}  // namespace dualym
