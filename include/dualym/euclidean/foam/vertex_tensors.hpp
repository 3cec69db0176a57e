// The amplitude of one vertex as a tensor in its intertwiners.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "dualym/engine/support/cache.hpp"
#include "dualym/euclidean/foam/node_tensors.hpp"
#include "dualym/euclidean/foam/vertex_graph.hpp"
#include "dualym/euclidean/tensor/network.hpp"

namespace dualym::euclidean {

/// The value of one connected part of a vertex's graph, as a tensor on those of its links that have more than one
/// intertwiner ("open" links). If that tensor would be large it is left as one tensor a link, joined by magnetic
/// edges, so that a cluster's contraction can absorb the neighbours first.
struct alignas(64) Piece {
  // A cluster's contraction reads many pieces once each, so all that it needs of most lies in one cache line.
  const double* entries = nullptr;  ///< null unless it is multiplied out
  std::uint32_t size = 0;
  std::uint8_t open_nodes = 0;
  std::uint8_t open_count = 0;
  std::array<std::uint8_t, kColours> legs{};
  std::array<std::uint16_t, kColours + kMostLines>
      dimensions{};  ///< of the open links by node, then of the inner edges
  std::size_t edges = 0;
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
    int log2_slots = 20;         ///< of 56 bytes each
    double bytes = 192e6;        ///< of pieces
    double largest_whole = 256;  ///< entries of a piece that is multiplied out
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
  /// The same, from a small cache in front, as a site is seldom changed between two visits. It lasts until the next
  /// call.
  const VertexTensor& at(int site, const SourcedSpins& vertex) {
    Recent& recent = recent_[site & (recent_.size() - 1)];
    if (!recent.holds(vertex)) recent = {vertex, (*this)(vertex)};
    return recent.tensor;
  }
  void prefetch(int site, const SourcedSpins& vertex) const {
    if (!recent_[site & (recent_.size() - 1)].holds(vertex)) vertices_.prefetch(vertex.spins);
  }

  /// Empties the caches if they have outgrown their bound.
  void trim() {
    if (bytes_ + nodes_.bytes() > options_.bytes) clear();
  }

 private:
  /// It starts as that of an empty vertex.
  struct alignas(64) Recent {
    SourcedSpins vertex;
    VertexTensor tensor;

    [[nodiscard]] bool holds(const SourcedSpins& other) const {
      return std::memcmp(&vertex, &other, sizeof vertex) == 0;
    }
  };

  VertexTensor build(const SourcedSpins& vertex);
  Piece build_piece(const GraphShape& shape);
  /// The product of parts_, unless it is beyond the limits of a build.
  std::optional<Tensor> multiply_out(std::size_t parts);
  void clear();

  Options options_;
  Cache<VertexSpins, VertexTensor> vertices_;
  Cache<SourcedSpins, VertexTensor> sourced_;  ///< apart, so that the keys of all the others stay short
  std::vector<Recent> recent_;
  std::unordered_map<std::string, Piece> pieces_;
  NodeTensors nodes_;
  std::array<Tensor, kColours> parts_;
  std::vector<int> dimensions_;
  double bytes_ = 0;
  Network network_;
};

}  // namespace dualym::euclidean
