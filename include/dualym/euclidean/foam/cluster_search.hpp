// Finds the cluster that a piece of a vertex belongs to, and its value.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/engine/support/scaled_real.hpp"
#include "dualym/euclidean/foam/spin_foam.hpp"
#include "dualym/euclidean/foam/vertex_tensors.hpp"
#include "dualym/euclidean/tensor/network.hpp"

namespace dualym::euclidean {

/// One piece of one vertex, as a member of a cluster.
struct ClusterNode {
  int site;
  int part;
  unsigned open;
  std::uint32_t order;
  const Piece* piece;
  std::array<int, kColours> edges;
};

/// Follows open links from a piece to its whole cluster, and contracts that. A cluster is always contracted in the same
/// order, wherever it was entered, so its value has the same bits every time.
class ClusterSearch {
 public:
  static constexpr std::size_t kBytesPerSite = 2 * sizeof(int);

  ClusterSearch(const SpinFoam& foam, VertexTensors& tensors, Network& network);

  /// Forgets the clusters found so far.
  void clear();
  [[nodiscard]] bool found(int site, int part) const {
    return numbers_[2 * static_cast<std::size_t>(site) + part] >= 0;
  }
  /// Appends the cluster to nodes(), and returns its value. Throws TooLarge.
  ScaledReal find(int site, const VertexTensor& vertex, int part);
  [[nodiscard]] std::span<const ClusterNode> nodes() const { return nodes_; }

 private:
  int& number(int site, int part) { return numbers_[2 * static_cast<std::size_t>(site) + part]; }
  int add_node(int site, const VertexTensor& vertex, int part);
  ScaledReal contract(std::span<const ClusterNode> cluster, int edges);

  const SpinFoam* foam_;
  VertexTensors* tensors_;
  Network* network_;
  std::vector<ClusterNode> nodes_;
  std::vector<int> numbers_;          ///< by site and part; -1 unless among nodes_
  std::vector<std::uint64_t> order_;  ///< a node's site and part, and then its place in the cluster
  std::vector<int> renamed_;
};

}  // namespace dualym::euclidean
