#include "dualym/engine/chain/layout.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "dualym/engine/support/errors.hpp"

namespace dualym {

Layout layout_in_teams(const LayoutRequest& request, int team_size, double state_bytes) {
  constexpr double kLeastOverhead = 100e3;  // a chain's bins and tables, whatever its lattice
  constexpr double kMostResident = std::numeric_limits<int>::max();
  Layout layout{.team_size = team_size};
  layout.teams = static_cast<int>(std::min<std::size_t>(request.ranks / team_size, request.chains));
  layout.idle = request.ranks - layout.teams * team_size;
  layout.chain_bytes = state_bytes + std::max(kLeastOverhead, request.bin_bytes);
  layout.resident = static_cast<std::size_t>(std::clamp(request.bytes / layout.chain_bytes, 0.0, kMostResident));
  return layout;
}

void check_room(const LayoutRequest& request, const Layout& layout, std::string_view remedy) {
  constexpr double kMebibyte = 0x1p20;
  if (layout.resident > 0) return;
  throw InputError(fmt::format(
      "the lattice does not fit in memory: one chain needs {:.0f} MiB a rank, and {:.0f} MiB is left for it; {}",
      std::ceil(layout.chain_bytes / kMebibyte), std::max(0.0, request.bytes / kMebibyte), remedy));
}

}  // namespace dualym
