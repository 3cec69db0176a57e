#include "dualym/euclidean/foam/cluster_search.hpp"

#include <algorithm>
#include <bit>

namespace dualym::euclidean {

ClusterSearch::ClusterSearch(const SpinFoam& foam, VertexTensors& tensors, Network& network)
    : foam_(&foam), tensors_(&tensors), network_(&network), numbers_(2 * foam.torus().sites(), -1) {}

void ClusterSearch::clear() {
  for (const ClusterNode& node : nodes_) number(node.site, node.part) = -1;
  nodes_.clear();
}

int ClusterSearch::add_node(int site, const VertexTensor& vertex, int part) {
  prefetch_line(vertex.pieces[part]);
  nodes_.push_back(
      {site, part, vertex.open[part], vertex.order[part], vertex.pieces[part], {-1, -1, -1, -1, -1, -1, -1, -1}});
  return number(site, part) = static_cast<int>(nodes_.size()) - 1;
}

ScaledReal ClusterSearch::find(int site, const VertexTensor& vertex, int part) {
  const std::size_t first = add_node(site, vertex, part);
  int edges = 0;
  for (std::size_t k = first; k < nodes_.size(); ++k) {
    for (unsigned rest = nodes_[k].open; rest != 0; rest &= rest - 1) {
      const int colour = std::countr_zero(rest);
      if (nodes_[k].edges[colour] >= 0) continue;
      const int far_site = nodes_[k].site + foam_->step(nodes_[k].site, colour);
      int far = number(far_site, 0);
      if (far < 0 || (nodes_[far].open >> colour & 1) == 0) {
        const VertexTensor& far_vertex = tensors_->at(far_site, foam_->vertex(far_site));
        const int far_part = far_vertex.open[1] >> colour & 1;
        far = number(far_site, far_part);
        if (far < 0) far = add_node(far_site, far_vertex, far_part);
      }
      nodes_[k].edges[colour] = nodes_[far].edges[colour] = edges++;
    }
  }
  return contract(nodes().subspan(first), edges);
}

ScaledReal ClusterSearch::contract(std::span<const ClusterNode> cluster, int edges) {
  order_.clear();
  for (const ClusterNode& node : cluster) {
    order_.push_back((2 * static_cast<std::uint64_t>(node.site) + node.part) << 32 | order_.size());
    prefetch_line(node.piece->entries);
  }
  std::ranges::sort(order_);
  renamed_.assign(edges, -1);
  network_->clear();
  for (const std::uint64_t entry : order_) {
    const ClusterNode* node = &cluster[static_cast<std::uint32_t>(entry)];
    const Piece& piece = *node->piece;
    std::array<int, kColours + kMostLines> names;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    std::size_t k = 0;
    for (; k < piece.open_count; ++k) {
      int& name = renamed_[node->edges[node->order >> 4 * k & 7]];
      if (name < 0) name = network_->add_edge(piece.dimensions[k]);
      names[k] = name;
    }
    const auto edge_of = [&](int leg) { return names[leg]; };
    if (piece.entries != nullptr) {
      network_->add(piece.entries, piece.size, std::span(piece.legs).first(k), edge_of);
      continue;
    }
    for (; k < piece.edges; ++k) names[k] = network_->add_edge(piece.dimensions[k]);
    for (const Tensor& tensor : piece.tensors) network_->add(tensor, edge_of);
  }
  return network_->value();
}

}  // namespace dualym::euclidean
