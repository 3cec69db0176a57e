#include "dualym/euclidean/foam/node_tensors.hpp"

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "dualym/euclidean/foam/link_tensor.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {
namespace {

/// (-1)^(j - m) delta(m, -m'), from the tail of a line to its head.
Tensor line_matrix(std::size_t n) {
  Tensor matrix;
  double* entries = matrix.allocate((n + 1) * (n + 1));
  for (std::size_t tail = 0; tail <= n; ++tail)
    entries[tail * (n + 1) + n - tail] = parity_sign(static_cast<int>(n - tail));
  return matrix;
}

NodeTensors::Node build_node(std::span<const GraphShape::Leg> legs, int first, Network& network) {
  std::vector<int> spins;
  for (const GraphShape::Leg& leg : legs) spins.push_back(leg.two_j);
  const LinkTensor link(spins);
  network.clear();
  std::vector<int> names;  // by edge
  const auto add_edge = [&](int dimension, int name) {
    names.push_back(name);
    return network.add_edge(dimension);
  };
  const auto count = static_cast<int>(legs.size());
  Tensor bare;
  bare.data = link.entries.data();
  bare.size = link.entries.size();
  for (int k = 0; k < count; ++k) bare.legs.push_back(add_edge(spins[k] + 1, k));
  if (link.dimension > 1) bare.legs.insert(bare.legs.begin(), add_edge(link.dimension, NodeTensors::kOpenLeg));

  std::array<Tensor, kMostLegs> lines;
  for (int k = 0; k < count; ++k) {
    const int partner = legs[k].partner - first;
    if (partner < k) continue;
    lines[k] = line_matrix(spins[k]);
    lines[k].legs = {k, partner < count ? partner : add_edge(spins[k] + 1, k)};
    network.add(lines[k], std::identity{});
  }
  network.add(bare, std::identity{});
  NodeTensors::Node node{link.dimension, network.open_tensor()};
  for (int& leg : node.tensor.legs) leg = names[leg];
  return node;
}

}  // namespace

const NodeTensors::Node& NodeTensors::get(const GraphShape& shape, std::size_t first, std::size_t end,
                                          Network& scratch) {
  const std::span<const GraphShape::Leg> legs(&shape.legs[first], end - first);
  std::uint64_t key = 0;
  for (const GraphShape::Leg& leg : legs) {
    constexpr std::uint64_t kEarlierNode = kMostLegs;
    constexpr std::uint64_t kLaterNode = kMostLegs + 1;
    const std::uint64_t towards =
        leg.partner < first ? kEarlierNode : (leg.partner >= end ? kLaterNode : leg.partner - first);
    key = key << 8 | towards << 4 | leg.two_j;
  }
  auto found = nodes_.find(key);
  if (found == nodes_.end()) {
    found = nodes_.emplace(key, build_node(legs, static_cast<int>(first), scratch)).first;
    bytes_ += static_cast<double>(sizeof(Node) + found->second.tensor.size * sizeof(double));
  }
  return found->second;
}

}  // namespace dualym::euclidean
