// Simplifies a tensor network before its contraction is planned.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/euclidean/foam/vertex_graph.hpp"
#include "dualym/euclidean/tensor/tensor.hpp"

namespace dualym::euclidean {

/// The tensors of a network as they are given, and the part of their contraction that needs no plan: leaves and chains
/// are absorbed into their neighbours. Most clusters are trees, or nearly so, and little of them is left.
class Pruner {
 public:
  static constexpr int kMostLegs = 8;
  struct Node {
    const double* data;
    std::size_t size;  ///< 0 once it is absorbed
    int rank;
    std::array<int, kMostLegs> legs;
  };

  explicit Pruner(bool exact_zeros) : exact_zeros_(exact_zeros) {}

  void clear();
  int add_edge(int dimension) {
    dimensions_.push_back(dimension);
    ends_.push_back(0);
    return static_cast<int>(dimensions_.size()) - 1;
  }
  template <class OwnLegs, class EdgeOf>
  void add(const double* entries, std::size_t size, const OwnLegs& legs, EdgeOf edge_of) {
    Node& node = nodes_.emplace_back();
    node.data = entries;
    node.size = size;
    for (const int leg : legs) ends_[node.legs.at(node.rank++) = edge_of(leg)] ^= static_cast<int>(nodes_.size());
  }

  /// Returns the power of two that it has taken out of the tensors.
  std::int64_t prune();
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  [[nodiscard]] Dimensions dimensions() const { return dimensions_; }

 private:
  /// -1 across an open edge.
  [[nodiscard]] int neighbour(int node, int leg) const { return (ends_[nodes_[node].legs[leg]] ^ (node + 1)) - 1; }
  /// These return the node that took it, or -1.
  int absorb_leaf(int leaf);
  int absorb_link(int link);
  void close_loop(Node& matrix, Node& host);
  /// Applies a matrix of `free` rows, with these strides, to one leg.
  void apply(const double* matrix, std::size_t free, std::array<std::size_t, 2> strides, Node& host, int leg);
  template <class Write>
  void fill(Node& node, std::size_t size, Write write);

  bool exact_zeros_;
  std::vector<int> dimensions_;
  std::vector<int> ends_;  ///< by edge: the XOR of its nodes' numbers, counted from 1
  std::vector<Node> nodes_;
  std::int64_t exponent_ = 0;
  std::vector<std::vector<double>> blocks_;  ///< hold the products
  std::size_t blocks_used_ = 0;
  std::span<double> room_;
};

/// Takes a power of two out of entries that are all very small or large, and returns it.
int rescale(std::span<double> entries);

}  // namespace dualym::euclidean
