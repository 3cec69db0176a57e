#include "dualym/euclidean/foam/vertex_tensors.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace dualym::euclidean {
namespace {

/// Building a piece has limits of its own, so that what is cached does not depend on the user's.
constexpr ContractionLimits kBuildLimits{.bytes = 128e6, .work = 1e9};

}  // namespace

VertexTensors::VertexTensors(const Options& options)
    : options_(options),
      vertices_(options.log2_slots),
      sourced_(std::max(1, options.log2_slots - 5)),
      recent_(std::size_t{1} << std::min(options.log2_slots, 13)),
      network_(kBuildLimits, options.exact_zeros) {}

void VertexTensors::clear() {
  vertices_.clear();
  sourced_.clear();
  std::ranges::fill(recent_, Recent{});
  pieces_.clear();
  nodes_.clear();
  bytes_ = 0;
}

VertexTensor VertexTensors::build(const SourcedSpins& vertex) {
  const VertexGraph graph(vertex);
  VertexTensor result{graph.factor};
  std::size_t count = 0;
  for (const VertexGraph::Part& part : graph.parts) {
    std::string key = part.shape.key();
    auto found = pieces_.find(key);
    if (found == pieces_.end()) found = pieces_.emplace(std::move(key), build_piece(part.shape)).first;
    const Piece& piece = found->second;
    if (piece.open_count == 0) {
      result.factor *= piece.entries[0];
      continue;
    }
    result.pieces[count] = &piece;
    result.links[count] = static_cast<std::uint8_t>(part.links);
    for (std::size_t node = part.colours.size(); node-- > 0;) {
      if ((piece.open_nodes >> node & 1) == 0) continue;
      result.open[count] |= 1U << part.colours[node];
      result.order[count] = result.order[count] << 4 | part.colours[node];
    }
    ++count;
  }
  return result;
}

Piece VertexTensors::build_piece(const GraphShape& shape) {
  Piece piece;
  const std::size_t nodes = shape.legs.back().node + 1;
  std::array<const NodeTensors::Node*, kColours> built{};
  std::array<std::size_t, kColours + 1> first_leg{};
  for (std::size_t k = 0; k < shape.legs.size(); ++k) first_leg[shape.legs[k].node + 1] = k + 1;
  dimensions_.clear();
  double whole = 1;
  for (std::size_t node = 0; node < nodes; ++node) {
    built[node] = &nodes_.get(shape, first_leg[node], first_leg[node + 1], network_);
    whole *= built[node]->dimension;
    if (built[node]->dimension == 1) continue;
    piece.open_nodes |= 1U << node;
    dimensions_.push_back(built[node]->dimension);
  }
  piece.open_count = static_cast<std::uint8_t>(dimensions_.size());

  std::array<int, std::size_t{2} * kMostLines> edge_of_leg{};
  for (std::size_t k = 0; k < shape.legs.size(); ++k) {
    if (shape.legs[k].partner < k) continue;
    edge_of_leg[k] = edge_of_leg[shape.legs[k].partner] = static_cast<int>(dimensions_.size());
    dimensions_.push_back(shape.legs[k].two_j + 1);
  }
  for (std::size_t node = 0; node < nodes; ++node) {
    const int open_edge = std::popcount(piece.open_nodes & ((1U << node) - 1));
    parts_[node].borrow(built[node]->tensor);
    for (int& leg : parts_[node].legs)
      leg = leg == NodeTensors::kOpenLeg ? open_edge : edge_of_leg[first_leg[node] + leg];
  }

  if (std::optional<Tensor> product =
          whole <= options_.largest_whole || whole == 1 ? multiply_out(nodes) : std::nullopt) {
    const Tensor& tensor = piece.tensors.emplace_back(std::move(*product));
    piece.entries = tensor.data;
    piece.size = static_cast<std::uint32_t>(tensor.size);
    std::ranges::copy(tensor.legs, piece.legs.begin());
    dimensions_.resize(piece.open_count);
  } else if (piece.open_count == 0) {
    throw TooLarge("the spins round one vertex are too high for its amplitude to be contracted");
  } else {
    piece.tensors.resize(nodes);
    for (std::size_t node = 0; node < nodes; ++node) piece.tensors[node].borrow(parts_[node]);
  }
  std::ranges::copy(dimensions_, piece.dimensions.begin());
  piece.edges = dimensions_.size();
  constexpr std::size_t kOverhead = 300;
  bytes_ += static_cast<double>(kOverhead + piece.tensors.size() * sizeof(Tensor) +
                                piece.tensors[0].storage.size() * sizeof(double));
  return piece;
}

std::optional<Tensor> VertexTensors::multiply_out(std::size_t parts) {
  network_.clear();
  for (const int dimension : dimensions_) network_.add_edge(dimension);
  for (std::size_t k = 0; k < parts; ++k) network_.add(parts_[k], std::identity{});
  try {
    return network_.open_tensor();
  } catch (const TooLarge&) {
    return {};
  }
}

}  // namespace dualym::euclidean
