#include "dualym/engine/parallel/layout.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

/// Sites go by an int, with room for an offset.
constexpr std::int64_t kMaxDomainSites = std::int64_t{1} << 30;
/// A chain's bins and tables, whatever its lattice.
constexpr double kChainOverhead = 100e3;

Layout layout_for(const LayoutRequest& request, const Coord& grid) {
  Layout layout{.grid = grid};
  layout.teams = static_cast<int>(std::min<std::size_t>(request.ranks / layout.team_size(), request.chains));
  layout.idle = request.ranks - layout.teams * layout.team_size();
  layout.chain_bytes = static_cast<double>(largest_domain(request.torus, grid)) * request.site_bytes +
                       std::max(kChainOverhead, request.own_bytes);
  layout.resident = static_cast<std::size_t>(std::clamp(request.bytes / layout.chain_bytes, 0.0, 1e9));
  return layout;
}

bool fits(const LayoutRequest& request, const Layout& layout) {
  return layout.resident > 0 && largest_domain(request.torus, layout.grid) <= kMaxDomainSites;
}

/// The time for one sweep of every chain, in units of one site's update.
double estimated_time(const LayoutRequest& request, const Layout& layout) {
  constexpr double kHaloSite = 0.15;
  constexpr double kLatency = 100;
  Coord size{};
  double latency = 0;
  for (int mu = 0; mu < 4; ++mu) {
    size[mu] = (request.torus.extents[mu] + layout.grid[mu] - 1) / layout.grid[mu];
    if (layout.grid[mu] == 1) continue;
    size[mu] += size[mu] % 2;               // blocks are two sites thick
    latency += kLatency * (1 - 0.01 * mu);  // the last direction has contiguous layers
  }
  const auto owned = static_cast<double>(volume(size));
  const double halo = std::max(0.0, static_cast<double>(largest_domain(request.torus, layout.grid)) - owned);
  return std::ceil(static_cast<double>(request.chains) / layout.teams) * (owned + kHaloSite * halo + latency);
}

void check_grid(const LayoutRequest& request, const Coord& grid) {
  const std::string name = fmt::format("--grid {}", fmt::join(grid, "x"));
  if (volume(grid) > 1 && !request.algorithm->decomposed) {
    throw InputError(
        fmt::format("{} does not fit {}, which keeps each chain on one rank", name, request.algorithm->name));
  }
  for (int mu = 0; mu < 4; ++mu) {
    if (grid[mu] <= request.torus.extents[mu]) continue;
    throw InputError(fmt::format("{} does not fit the lattice: {} ranks along direction {}, of extent {}", name,
                                 grid[mu], mu, request.torus.extents[mu]));
  }
  if (volume(grid) > request.ranks)
    throw InputError(fmt::format("{} needs {} ranks, but the job has {}", name, volume(grid), request.ranks));
}

template <class Visit>
void for_each_grid(const Coord& extents, int ranks, Visit visit) {
  Coord grid{};
  for (grid[0] = 1; grid[0] <= std::min(extents[0], ranks); ++grid[0]) {
    for (grid[1] = 1; grid[1] <= std::min(extents[1], ranks / grid[0]); ++grid[1]) {
      for (grid[2] = 1; grid[2] <= std::min(extents[2], ranks / grid[0] / grid[1]); ++grid[2]) {
        for (grid[3] = 1; grid[3] <= std::min(extents[3], ranks / grid[0] / grid[1] / grid[2]); ++grid[3]) visit(grid);
      }
    }
  }
}

}  // namespace

Layout choose_layout(const LayoutRequest& request) {
  if (request.grid) check_grid(request, *request.grid);
  Layout best = layout_for(request, request.grid.value_or(Coord{1, 1, 1, 1}));
  if (!request.grid && request.algorithm->decomposed && (best.idle > 0 || !fits(request, best))) {
    const auto rank = [&](const Layout& layout) {
      return fits(request, layout) ? std::pair{0, estimated_time(request, layout)} : std::pair{1, layout.chain_bytes};
    };
    for_each_grid(request.torus.extents, request.ranks, [&](const Coord& grid) {
      if (const Layout layout = layout_for(request, grid); rank(layout) < rank(best)) best = layout;
    });
  }
  if (fits(request, best)) return best;
  const char* remedy =
      request.algorithm->decomposed ? "use more ranks and nodes" : "this algorithm keeps each chain on one rank";
  if (best.resident > 0)
    throw InputError(fmt::format("the lattice is too large: one rank's memory is limited to 2^30 sites; {}", remedy));
  throw InputError(fmt::format(
      "the lattice does not fit in memory: one chain needs {:.0f} MiB a rank, and {:.0f} MiB is left for it; {}",
      std::ceil(best.chain_bytes / 0x1p20), std::max(0.0, request.bytes / 0x1p20), remedy));
}

}  // namespace dualym
