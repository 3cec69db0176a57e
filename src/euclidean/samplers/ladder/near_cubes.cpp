#include "dualym/euclidean/samplers/ladder/near_cubes.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace dualym::euclidean {
namespace {

/// The cubes up to some distance, and the number of passes from one update of them to the next.
struct Shell {
  int squared_distance;  ///< between the centres, in half lattice spacings
  int flip_period;
  int move_period;
};

// Tuned for the Wilson action from beta = 1.5 to 2.0. A factor of 2 in any of these changes little.
constexpr std::array<Shell, 4> kShells{{{1, 1, 4}, {5, 8, 32}, {11, 32, 128}, {21, 128, 512}}};
constexpr int kSpotDistance = 9;
/// The passes of a sweep visit this many times the lattice's cubes. The first rung has no sheet, and far less noise.
constexpr double kVisits = 8;
constexpr double kFirstRungVisits = 2;

/// A cube, seen from the lowest corner of a plaquette in the charges' plane.
struct Neighbour {
  Coord offset;
  int omitted;
  int squared_distance;
};

/// Those within the widest shell, the nearest first.
std::vector<Neighbour> list_neighbours() {
  constexpr Coord kCentre{1, 0, 0, 1};
  std::vector<Neighbour> all;
  Box{{-3, -3, -3, -3}, {7, 7, 7, 7}}.for_each([&](const Coord& offset) {
    for (int omitted = 0; omitted < 4; ++omitted) {
      int squared = 0;
      for (int mu = 0; mu < 4; ++mu) {
        const int apart = 2 * offset[mu] + (mu == omitted ? 0 : 1) - kCentre[mu];
        squared += apart * apart;
      }
      if (squared <= kShells.back().squared_distance) all.push_back({offset, omitted, squared});
    }
  });
  std::ranges::sort(all, {}, &Neighbour::squared_distance);
  return all;
}

/// Cubes in rising order, each with a squared distance.
using Distances = std::vector<std::pair<std::int64_t, int>>;

/// For each cube within reach, the least from any of the plaquettes.
Distances distances_from(const Torus& torus, const std::vector<Coord>& plaquettes, int reach) {
  static const std::vector<Neighbour> neighbours = list_neighbours();
  Distances distances;
  for (const Coord& corner : std::set(plaquettes.begin(), plaquettes.end())) {
    for (const auto& [offset, omitted, squared] : neighbours) {
      if (squared > reach) break;
      Coord x{};
      for (int mu = 0; mu < 4; ++mu) x[mu] = (corner[mu] + offset[mu] + 2 * torus.extents[mu]) % torus.extents[mu];
      distances.emplace_back(4 * std::int64_t{torus.number(x)} + omitted, squared);
    }
  }
  std::ranges::sort(distances);
  const auto same_cube = [](const auto& a, const auto& b) { return a.first == b.first; };
  distances.erase(std::unique(distances.begin(), distances.end(), same_cube), distances.end());
  return distances;
}

int distance_of(const Distances& distances, std::int64_t cube) {
  return std::ranges::lower_bound(distances, std::pair{cube, 0})->second;
}

}  // namespace

NearCubes::NearCubes(const Torus& torus, const Sheet& sheet, const std::vector<std::vector<Coord>>& steps) {
  std::vector<Coord> plaquettes;
  int inner = kShells.front().squared_distance;
  for (const std::vector<Coord>& step : steps) {
    std::ranges::copy(step, std::back_inserter(plaquettes));
    for (const auto& [cube, squared] : distances_from(torus, step, inner)) {
      if (std::ranges::find(cubes_, cube) == cubes_.end()) cubes_.push_back(cube);
    }
    step_starts_.push_back(cubes_.size());
  }
  const Distances distances = distances_from(torus, plaquettes, kShells.back().squared_distance);
  std::vector<std::uint32_t> ends;
  for (const Shell& shell : kShells) {
    for (const auto& [cube, squared] : distances) {
      if (squared > inner && squared <= shell.squared_distance) cubes_.push_back(cube);
    }
    inner = shell.squared_distance;
    ends.push_back(static_cast<std::uint32_t>(cubes_.size()));
  }
  for (const Coord& corner : std::set(plaquettes.begin(), plaquettes.end())) {
    Spot& spot = spots_.emplace_back(Spot{static_cast<int>(torus.number(corner)),
                                          forward_face(kChargePlane, corner),
                                          sheet.contains(torus, corner[0], corner[3]) ? 1 : 0,
                                          {}});
    for (const auto& [cube, squared] : distances_from(torus, {corner}, kSpotDistance)) {
      if (distance_of(distances, cube) > kShells.front().squared_distance) spot.cubes.push_back(cube);
    }
  }
  const double budget = (sheet == Sheet{} ? kFirstRungVisits : kVisits) * 4 * static_cast<double>(torus.sites());
  for (double visits = 0; visits < budget; visits += reaches_.back()[0] + reaches_.back()[1]) {
    std::array<std::uint32_t, 2>& reach = reaches_.emplace_back();
    for (std::size_t k = 0; k < kShells.size(); ++k) {
      if (passes() % kShells[k].flip_period == 0) reach[0] = ends[k];
      if (passes() % kShells[k].move_period == 0) reach[1] = ends[k];
    }
  }
}

}  // namespace dualym::euclidean
