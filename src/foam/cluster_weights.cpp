#include "dualym/foam/cluster_weights.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace dualym {

ClusterWeights::ClusterWeights(const SpinFoam& foam, VertexTensors& tensors, Network& network, int log2_slots)
    : foam_(&foam),
      tensors_(&tensors),
      network_(&network),
      node_numbers_(2 * foam.torus().sites(), -1),
      remembered_(std::size_t{1} << log2_slots),
      serials_(4 * foam.torus().sites()),
      marked_(foam.torus().sites()) {}

std::size_t ClusterWeights::link_number(int site, int colour) const {
  const int mu = colour & 3;
  return 4 * static_cast<std::size_t>(foam_->forward(site, mu) == colour ? site : site + foam_->step(site, colour)) +
         mu;
}

void ClusterWeights::drop_nodes() {
  for (const Node& node : nodes_) node_number(node.site, node.part) = -1;
  nodes_.clear();
  found_.clear();
}

int ClusterWeights::add_node(int site, const VertexTensor& vertex, int part) {
  nodes_.push_back(
      {site, part, vertex.open[part], vertex.order[part], vertex.pieces[part], {-1, -1, -1, -1, -1, -1, -1, -1}});
  return node_number(site, part) = static_cast<int>(nodes_.size()) - 1;
}

ScaledReal ClusterWeights::find_cluster(int site, const VertexTensor& vertex, int part) {
  const std::size_t first = add_node(site, vertex, part);
  int edges = 0;
  for (std::size_t k = first; k < nodes_.size(); ++k) {
    for (unsigned rest = nodes_[k].open; rest != 0; rest &= rest - 1) {
      const int colour = std::countr_zero(rest);
      if (nodes_[k].edges[colour] >= 0) continue;
      const int far_site = nodes_[k].site + foam_->step(nodes_[k].site, colour);
      int far = node_number(far_site, 0);
      if (far < 0 || (nodes_[far].open >> colour & 1) == 0) {
        const VertexTensor far_vertex = (*tensors_)(foam_->spins(far_site));
        const int far_part = far_vertex.open[1] >> colour & 1;
        far = node_number(far_site, far_part);
        if (far < 0) far = add_node(far_site, far_vertex, far_part);
      }
      nodes_[k].edges[colour] = nodes_[far].edges[colour] = edges++;
    }
  }
  return contract(std::span(nodes_).subspan(first), edges);
}

ScaledReal ClusterWeights::contract(std::span<const Node> cluster, int edges) {
  order_.clear();
  for (const Node& node : cluster) order_.push_back(&node);
  std::ranges::sort(order_, {}, [](const Node* node) { return 2 * std::int64_t{node->site} + node->part; });
  renamed_.assign(edges, -1);
  network_->clear();
  for (const Node* node : order_) {
    const Piece& piece = *node->piece;
    std::array<int, kColours + kFaces> names;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    std::size_t k = 0;
    for (; k < static_cast<std::size_t>(piece.open_count); ++k) {
      int& name = renamed_[node->edges[node->order >> 4 * k & 7]];
      if (name < 0) name = network_->add_edge(piece.dimensions[k]);
      names[k] = name;
    }
    for (; k < piece.dimensions.size(); ++k) names[k] = network_->add_edge(piece.dimensions[k]);
    for (const Tensor& tensor : piece.tensors) network_->add(tensor, [&](int leg) { return names[leg]; });
  }
  return network_->value();
}

std::uint32_t ClusterWeights::remember(std::span<const Node> cluster, const ScaledReal& value) {
  const std::uint32_t serial = ++last_serial_;
  slot(serial) = {serial, value};
  for (const Node& node : cluster) {
    marked_[node.site] |= node.open;
    for (unsigned rest = node.open; rest != 0; rest &= rest - 1) {
      const int colour = std::countr_zero(rest);
      if (foam_->forward(node.site, colour & 3) == colour) serials_[link_number(node.site, colour)] = serial;
    }
  }
  return serial;
}

void ClusterWeights::drop(std::uint32_t serial) {
  if (slot(serial).serial == serial) slot(serial).serial = 0;
}

ScaledReal ClusterWeights::before(const Region& region) {
  drop_nodes();
  tensors_->trim();
  if (last_serial_ > 0xF0000000U) {  // start again well before the serials wrap round
    std::ranges::fill(remembered_, Remembered{});
    std::ranges::fill(serials_, 0);
    last_serial_ = 0;
  }
  replaced_.clear();
  for (const int site : region.sites) tensors_->prefetch(foam_->spins(site));
  ScaledReal product;
  for (const int site : region.sites) {
    const VertexTensor vertex = (*tensors_)(foam_->spins(site));
    product *= {vertex.factor};
    for (int part = 0; part < 2; ++part) {
      if ((vertex.links[part] & region.colours) == 0) continue;
      std::uint32_t serial = serials_[link_number(site, std::countr_zero(vertex.open[part]))];
      if (std::ranges::find(replaced_, serial) != replaced_.end()) continue;
      if (serial == 0 || slot(serial).serial != serial) {
        const std::size_t first = nodes_.size();
        const ScaledReal value = find_cluster(site, vertex, part);
        serial = remember(std::span(nodes_).subspan(first), value);
      }
      product *= slot(serial).value;
      replaced_.push_back(serial);
    }
  }
  return product;
}

ScaledReal ClusterWeights::after(const Region& region) {
  drop_nodes();
  for (const int site : region.sites) tensors_->prefetch(foam_->spins(site));
  ScaledReal product;
  for (const int site : region.sites) product *= {(*tensors_)(foam_->spins(site)).factor};
  for (const int site : region.sites) {
    const VertexTensor vertex = (*tensors_)(foam_->spins(site));
    for (int part = 0; part < 2 && product.mantissa != 0; ++part) {
      if ((vertex.links[part] & region.colours) == 0 || node_number(site, part) >= 0) continue;
      const ScaledReal value = find_cluster(site, vertex, part);
      found_.push_back({nodes_.size(), value});
      product *= value;
    }
  }
  return product;
}

void ClusterWeights::commit() {
  for (const std::uint32_t serial : replaced_) drop(serial);
  std::size_t first = 0;
  for (const Found& cluster : found_) {
    remember(std::span(nodes_).subspan(first, cluster.end - first), cluster.value);
    first = cluster.end;
  }
}

void ClusterWeights::forget(std::span<const int> sites) {
  for (const int site : sites) {
    for (unsigned rest = std::exchange(marked_[site], 0); rest != 0; rest &= rest - 1) {
      drop(serials_[link_number(site, std::countr_zero(rest))]);
    }
  }
}

ScaledReal ClusterWeights::whole() {
  std::vector<int> occupied;
  for (int site = 0; site < foam_->torus().sites(); ++site) {
    if (foam_->spins(site) == VertexSpins{}) continue;
    // An inadmissible link anywhere decides the matter before any tensor is built.
    if (VertexGraph(foam_->spins(site)).factor == 0) return {0, 0};
    occupied.push_back(site);
  }
  return after({occupied, 0xFF});
}

}  // namespace dualym
