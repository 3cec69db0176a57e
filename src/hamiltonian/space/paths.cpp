#include "dualym/hamiltonian/space/paths.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <stdexcept>
#include <utility>

#include "dualym/engine/support/limits.hpp"

namespace dualym::hamiltonian {
namespace {

/// Of paths with the same K, that with the fewest links wins.
constexpr double kCostOfALink = 1e-6;
/// A node is a site, and the parities of the crossings on the way to it.
constexpr int kSheets = 8;

int node_across(const Link& link, int node) {
  return link.other_end(node / kSheets) * kSheets + static_cast<int>(node % kSheets ^ link.boundaries);
}

Path way_back(const Lattice& lattice, const std::vector<int>& last_links, int node) {
  Path path;
  for (; last_links[node] != kNoLink; node = node_across(lattice.links[last_links[node]], node))
    path.push_back(last_links[node]);
  std::ranges::reverse(path);
  return path;
}

}  // namespace

// Dijkstra's method.
Path shortest_path(const Lattice& lattice, int from, int to, std::optional<unsigned> windings) {
  using Entry = std::pair<double, int>;
  std::vector<double> costs(lattice.legs.size() * kSheets, kInfinity);
  std::vector<int> last_links(costs.size(), kNoLink);
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  queue.emplace(costs[from * kSheets] = 0, from * kSheets);
  while (!queue.empty()) {
    const auto [cost, node] = queue.top();
    queue.pop();
    if (node / kSheets == to && (!windings || static_cast<unsigned>(node % kSheets) == *windings))
      return way_back(lattice, last_links, node);
    for (const int link : lattice.legs[node / kSheets]) {
      if (link == kNoLink) continue;
      const int next = node_across(lattice.links[link], node);
      const double onward = cost + lattice.links[link].factor + kCostOfALink;
      if (onward >= costs[next]) continue;
      last_links[next] = link;
      queue.emplace(costs[next] = onward, next);
    }
  }
  throw std::logic_error("no path joins two sites");
}

unsigned windings_of(const Lattice& lattice, std::span<const int> links) {
  unsigned windings = 0;
  for (const int link : links) windings ^= lattice.links[link].boundaries;
  return windings;
}

std::vector<int> odd_ones(std::vector<int> links) {
  std::ranges::sort(links);
  std::vector<int> odd;
  for (const int link : links) {
    if (!odd.empty() && odd.back() == link) {
      odd.pop_back();
    } else {
      odd.push_back(link);
    }
  }
  return odd;
}

}  // namespace dualym::hamiltonian
