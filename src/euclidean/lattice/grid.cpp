#include "dualym/euclidean/lattice/grid.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>

#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {
namespace {

/// Sites go by an int, with room for an offset.
constexpr std::int64_t kMaxDomainSites = std::int64_t{1} << 30;
GridChoice on_grid(const GridRequest& request, const Coord& grid) {
  const double bytes = static_cast<double>(largest_domain(request.torus, grid)) * request.site_bytes;
  GridChoice choice{grid, layout_in_teams(request.job, static_cast<int>(volume(grid)), bytes)};
  choice.layout.team_description = fmt::format("the grid {}", fmt::join(grid, "x"));
  return choice;
}

bool fits(const GridRequest& request, const GridChoice& choice) {
  return choice.layout.resident > 0 && largest_domain(request.torus, choice.grid) <= kMaxDomainSites;
}

/// The time for one sweep of every chain, in units of one site's update.
double estimated_time(const GridRequest& request, const GridChoice& choice) {
  constexpr double kHaloSite = 0.15;
  constexpr double kLatency = 100;
  Coord size{};
  double latency = 0;
  for (int mu = 0; mu < 4; ++mu) {
    size[mu] = (request.torus.extents[mu] + choice.grid[mu] - 1) / choice.grid[mu];
    if (choice.grid[mu] == 1) continue;
    size[mu] += size[mu] % 2;               // blocks are two sites thick
    latency += kLatency * (1 - 0.01 * mu);  // the last direction has contiguous layers
  }
  const auto owned = static_cast<double>(volume(size));
  const double halo = std::max(0.0, static_cast<double>(largest_domain(request.torus, choice.grid)) - owned);
  return std::ceil(static_cast<double>(request.job.chains) / choice.layout.teams) *
         (owned + kHaloSite * halo + latency);
}

void check_grid(const GridRequest& request, const Coord& grid) {
  const std::string name = fmt::format("--grid {}", fmt::join(grid, "x"));
  if (volume(grid) > 1 && !request.decomposed) {
    throw InputError(fmt::format("{} does not fit {}, which keeps each chain on one rank", name, request.algorithm));
  }
  for (int mu = 0; mu < 4; ++mu) {
    if (grid[mu] <= request.torus.extents[mu]) continue;
    throw InputError(fmt::format("{} does not fit the lattice: {} ranks along direction {}, of extent {}", name,
                                 grid[mu], mu, request.torus.extents[mu]));
  }
  if (volume(grid) > request.job.ranks)
    throw InputError(fmt::format("{} needs {} ranks, but the job has {}", name, volume(grid), request.job.ranks));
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

GridChoice choose_grid(const GridRequest& request) {
  if (request.grid) check_grid(request, *request.grid);
  GridChoice best = on_grid(request, request.grid.value_or(kOneRank));
  const bool may_split = !request.grid && request.decomposed;
  if (may_split && (best.layout.idle > 0 || !fits(request, best))) {
    // The quickest that fits, or else the one that comes nearest to it.
    const auto badness = [&](const GridChoice& one) {
      return fits(request, one) ? std::pair{0, estimated_time(request, one)} : std::pair{1, one.layout.chain_bytes};
    };
    for_each_grid(request.torus.extents, request.job.ranks, [&](const Coord& grid) {
      if (const GridChoice choice = on_grid(request, grid); badness(choice) < badness(best)) best = choice;
    });
  }

  const std::string_view remedy = request.decomposed ? "use more ranks and nodes" : kOneRankEach;
  check_room(request.job, best.layout, remedy);
  if (!fits(request, best))
    throw InputError(fmt::format("the lattice is too large: one rank's memory is limited to 2^30 sites; {}", remedy));
  return best;
}

}  // namespace dualym::euclidean
