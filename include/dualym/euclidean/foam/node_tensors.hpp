// The tensors that a vertex's graph is made of.
#pragma once

#include <cstddef>
#include <cstdint>
#include <unordered_map>

#include "dualym/euclidean/foam/vertex_graph.hpp"
#include "dualym/euclidean/tensor/network.hpp"

namespace dualym::euclidean {

/// The tensor of one node of a vertex's graph: its link's intertwiners, times the matrices of the lines that start
/// from it. Lines that return to it are traced out. There are few different ones, so they are kept.
class NodeTensors {
 public:
  /// The other legs of a node's tensor are numbered by their places among the node's legs.
  static constexpr int kOpenLeg = kMostLegs;
  struct Node {
    int dimension = 0;  ///< of its intertwiners. If that is 1, the tensor has no open leg.
    Tensor tensor;
  };

  /// The node that has the legs from `first` to before `end`. It lasts until clear(). Throws TooLarge.
  const Node& get(const GraphShape& shape, std::size_t first, std::size_t end, Network& scratch);

  [[nodiscard]] double bytes() const { return bytes_; }
  void clear() {
    nodes_.clear();
    bytes_ = 0;
  }

 private:
  std::unordered_map<std::uint64_t, Node> nodes_;
  double bytes_ = 0;
};

}  // namespace dualym::euclidean
