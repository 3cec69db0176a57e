#include "dualym/euclidean/foam/cluster_weights.hpp"

#include <algorithm>
#include <bit>

namespace dualym::euclidean {

ClusterWeights::ClusterWeights(const SpinFoam& foam, VertexTensors& tensors, Network& network, int log2_slots)
    : foam_(&foam), tensors_(&tensors), search_(foam, tensors, network), memory_(foam, log2_slots) {}

ScaledReal ClusterWeights::before(const Region& region) {
  search_.clear();
  tensors_->trim();
  memory_.renew_serials();
  replaced_.clear();
  for (const int site : region.sites) tensors_->prefetch(site, foam_->vertex(site));
  ScaledReal product;
  for (const int site : region.sites) {
    const VertexTensor vertex = tensors_->at(site, foam_->vertex(site));
    product *= {vertex.factor};
    for (int part = 0; part < 2; ++part) {
      if ((vertex.links[part] & region.colours) == 0) continue;
      ClusterMemory::Serial serial = memory_.serial(site, std::countr_zero(vertex.open[part]));
      if (std::ranges::find(replaced_, serial) != replaced_.end()) continue;
      if (memory_.value(serial) == nullptr) {
        const std::size_t first = search_.nodes().size();
        const ScaledReal value = search_.find(site, vertex, part);
        serial = memory_.remember(search_.nodes().subspan(first), value);
      }
      product *= *memory_.value(serial);
      replaced_.push_back(serial);
    }
  }
  return product;
}

ScaledReal ClusterWeights::after(const Region& region) {
  search_.clear();
  found_.clear();
  for (const int site : region.sites) tensors_->prefetch(site, foam_->vertex(site));
  ScaledReal product;
  for (const int site : region.sites) product *= {tensors_->at(site, foam_->vertex(site)).factor};
  for (const int site : region.sites) {
    const VertexTensor vertex = tensors_->at(site, foam_->vertex(site));
    for (int part = 0; part < 2 && product.mantissa != 0; ++part) {
      if ((vertex.links[part] & region.colours) == 0 || search_.found(site, part)) continue;
      const ScaledReal value = search_.find(site, vertex, part);
      found_.push_back({search_.nodes().size(), value});
      product *= value;
    }
  }
  return product;
}

void ClusterWeights::commit() {
  for (const ClusterMemory::Serial serial : replaced_) memory_.drop(serial);
  std::size_t first = 0;
  for (const Found& cluster : found_) {
    memory_.remember(search_.nodes().subspan(first, cluster.end - first), cluster.value);
    first = cluster.end;
  }
}

ScaledReal ClusterWeights::whole() {
  std::vector<int> occupied;
  for (int site = 0; site < foam_->torus().sites(); ++site) {
    if (foam_->spins(site) == VertexSpins{} && foam_->source(site) == 0) continue;
    // An inadmissible link anywhere decides the matter before any tensor is built.
    if (VertexGraph(foam_->vertex(site)).factor == 0) return {0, 0};
    occupied.push_back(site);
  }
  return after({occupied, 0xFF});
}

}  // namespace dualym::euclidean
