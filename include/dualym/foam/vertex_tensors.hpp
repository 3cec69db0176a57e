#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "dualym/foam/node_tensors.hpp"
#include "dualym/foam/vertex_graph.hpp"
#include "dualym/support/cache.hpp"
#include "dualym/tensor/network.hpp"

namespace dualym {

/// The value of one connected part of a vertex's graph, as a tensor on those of its links that have more than one
/// intertwiner ("open" links). If that tensor would be large it is left as one tensor a link, joined by magnetic
/// edges, so that a cluster's contraction can absorb the neighbours first.
struct Piece {
  unsigned open_nodes = 0;
  int open_count = 0;
  std::vector<int> dimensions;  ///< of the open links, in the order of their nodes, then of the inner edges
  std::vector<Tensor> tensors;
};

/// A vertex's amplitude for all intertwiners at once: a factor times up to two pieces.
struct VertexTensor {
  double factor = 1;
  std::array<const Piece*, 2> pieces{};
  std::array<std::uint32_t, 2> order{};  ///< the colours of each piece's open links in its own order, four bits each
  std::array<std::uint8_t, 2> links{};   ///< the colours that it passes through
  std::array<std::uint8_t, 2> open{};    ///< the colours of its open links; none if there is no such piece
};

/// Builds vertex tensors, and keeps them by their 24 spins and by the shapes of their parts.
class VertexTensors {
 public:
  struct Options {
    int log2_slots = 20;             ///< of 56 bytes each
    double bytes = 192e6;            ///< of pieces
    double largest_whole = 1 << 12;  ///< entries of a piece that is multiplied out
    bool exact_zeros = false;
  };
  explicit VertexTensors(const Options& options);

  /// Its pieces last until trim(). Throws TooLarge.
  VertexTensor operator()(const SourcedSpins& vertex) {
    if (vertex.source != 0) [[unlikely]] {
      return sourced_.get(vertex, [&] { return build(vertex); });
    }
    return vertices_.get(vertex.spins, [&] { return build(vertex); });
  }
  void prefetch(const VertexSpins& spins) const { vertices_.prefetch(spins); }

  /// Empties the caches if they have outgrown their bound.
  void trim() {
    if (bytes_ + nodes_.bytes() > options_.bytes) clear();
  }

 private:
  VertexTensor build(const SourcedSpins& vertex);
  Piece build_piece(const GraphShape& shape);
  /// The product of parts_, unless it is beyond the limits of a build.
  std::optional<Tensor> multiply_out(std::size_t parts);
  void clear();

  Options options_;
  Cache<VertexSpins, VertexTensor> vertices_;
  Cache<SourcedSpins, VertexTensor> sourced_;  ///< apart, so that the keys of all the others stay short
  std::unordered_map<std::string, Piece> pieces_;
  NodeTensors nodes_;
  std::array<Tensor, kColours> parts_;
  std::vector<int> dimensions_;
  double bytes_ = 0;
  Network network_;
};

}  // namespace dualym
