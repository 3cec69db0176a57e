#include "dualym/foam/vertex_tensors.hpp"

#include <bit>
#include <functional>

#include "dualym/su2/spin.hpp"

namespace dualym {
namespace {

/// Building a piece has limits of its own, so that what is cached does not depend on the user's.
constexpr ContractionLimits kBuildLimits{.bytes = 128e6, .work = 1e9};

}  // namespace

VertexTensors::VertexTensors(const Options& options)
    : options_(options), vertices_(options.log2_slots), network_(kBuildLimits, options.exact_zeros) {
  for (std::size_t n = 0; n <= kMaxTwoJ; ++n) {
    Tensor& matrix = line_matrices_.emplace_back();
    matrix.legs = {0, 1};
    double* entries = matrix.allocate((n + 1) * (n + 1));
    for (std::size_t tail = 0; tail <= n; ++tail)
      entries[tail * (n + 1) + n - tail] = parity_sign(static_cast<int>(n - tail));
  }
}

void VertexTensors::clear() {
  vertices_.clear();
  pieces_.clear();
  links_.clear();
  bytes_ = 0;
}

VertexTensor VertexTensors::build(const VertexSpins& spins) {
  const VertexGraph graph(spins);
  VertexTensor result{graph.factor};
  std::size_t count = 0;
  for (const VertexGraph::Part& part : graph.parts) {
    std::string key = part.shape.key();
    auto found = pieces_.find(key);
    if (found == pieces_.end()) found = pieces_.emplace(std::move(key), build_piece(part.shape)).first;
    const Piece& piece = found->second;
    if (piece.open_count == 0) {
      result.factor *= piece.tensors.front().data[0];
      continue;
    }
    result.pieces[count] = &piece;
    result.links[count] = static_cast<std::uint8_t>(part.links);
    for (unsigned rest = part.nodes, node = 0; rest != 0; rest &= rest - 1, ++node) {
      if ((piece.open_nodes >> node & 1) != 0) result.open[count] |= 1U << std::countr_zero(rest);
    }
    ++count;
  }
  return result;
}

const LinkTensor& VertexTensors::link_tensor(const std::vector<int>& two_j) {
  const auto [found, added] = links_.try_emplace(two_j, two_j);
  if (added) bytes_ += static_cast<double>(found->second.entries.size() * sizeof(double));
  return found->second;
}

Piece VertexTensors::build_piece(const GraphShape& shape) {
  std::vector<std::vector<int>> spins(shape.legs.back().node + 1);
  for (const GraphShape::Leg& leg : shape.legs) spins[leg.node].push_back(leg.two_j);
  Piece piece;
  double whole = 1;
  std::vector<const LinkTensor*> links;
  for (const std::vector<int>& node_spins : spins) {
    const LinkTensor& link = link_tensor(node_spins);
    if (link.dimension > 1) {
      piece.open_nodes |= 1U << links.size();
      piece.dimensions.push_back(link.dimension);
      whole *= link.dimension;
    }
    links.push_back(&link);
  }
  piece.open_count = static_cast<int>(piece.dimensions.size());

  std::vector<int> edge_of_leg(shape.legs.size());
  for (std::size_t k = 0; k < shape.legs.size(); ++k) {
    if (shape.legs[k].partner < k) continue;
    edge_of_leg[k] = edge_of_leg[shape.legs[k].partner] = static_cast<int>(piece.dimensions.size());
    piece.dimensions.push_back(shape.legs[k].two_j + 1);
  }
  for (int node = 0, open = 0; node < static_cast<int>(links.size()); ++node) {
    piece.tensors.push_back(
        node_with_lines(shape, node, *links[node], links[node]->dimension > 1 ? open++ : -1, edge_of_leg));
  }
  if (whole <= options_.largest_whole) multiply_out(piece);

  constexpr std::size_t kOverhead = 400;
  for (const Tensor& tensor : piece.tensors) bytes_ += static_cast<double>(tensor.size * sizeof(double) + kOverhead);
  return piece;
}

// A node's tensor, times the matrices of the lines that start from it. Its legs are edges of the piece.
Tensor VertexTensors::node_with_lines(const GraphShape& shape, int node, const LinkTensor& link, int open_edge,
                                      const std::vector<int>& edge_of_leg) {
  network_.clear();
  std::vector<int> piece_edge;  // by edge of the network
  const auto add_edge = [&](int dimension, int name) {
    piece_edge.push_back(name);
    return network_.add_edge(dimension);
  };
  Tensor bare;
  bare.data = link.entries.data();
  bare.size = link.entries.size();
  if (open_edge >= 0) bare.legs.push_back(add_edge(link.dimension, open_edge));
  std::vector<int> edges(shape.legs.size(), -1);
  for (std::size_t k = 0; k < shape.legs.size(); ++k) {
    if (shape.legs[k].node == node) bare.legs.push_back(edges[k] = add_edge(shape.legs[k].two_j + 1, edge_of_leg[k]));
  }
  for (std::size_t k = 0; k < shape.legs.size(); ++k) {
    const GraphShape::Leg& leg = shape.legs[k];
    if (leg.node != node || leg.partner < k) continue;
    const int head = edges[leg.partner] >= 0 ? edges[leg.partner] : add_edge(leg.two_j + 1, edge_of_leg[k]);
    network_.add(line_matrices_[leg.two_j], [&](int end) { return end == 0 ? edges[k] : head; });
  }
  network_.add(bare, std::identity{});
  Tensor result = network_.open_tensor();
  for (int& leg : result.legs) leg = piece_edge[leg];
  return result;
}

void VertexTensors::multiply_out(Piece& piece) {
  network_.clear();
  for (const int dimension : piece.dimensions) network_.add_edge(dimension);
  for (const Tensor& tensor : piece.tensors) network_.add(tensor, std::identity{});
  try {
    Tensor whole = network_.open_tensor();
    piece.tensors = std::vector<Tensor>();
    piece.tensors.push_back(std::move(whole));
    piece.dimensions.resize(piece.open_count);
  } catch (const TooLarge&) {
    if (piece.open_count == 0) throw;  // otherwise it stays in parts, which a cluster's contraction can slice
  }
}

}  // namespace dualym
