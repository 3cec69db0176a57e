#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dualym/foam/spin_foam.hpp"
#include "dualym/foam/vertex_tensors.hpp"
#include "dualym/support/scaled_real.hpp"
#include "dualym/tensor/network.hpp"

namespace dualym {

/// The Haar integral H of a foam, cluster by cluster.
///
/// Open links join the pieces of vertices into clusters, and H is the product of the vertices' factors and one
/// contraction for each cluster. A cluster is always contracted in the same order, wherever it was entered, so a
/// remembered value has the very bits of a fresh one. Methods that contract throw TooLarge.
class ClusterWeights {
 public:
  /// A move changes faces between links of `colours`, and all their corners are among `sites`.
  struct Region {
    std::span<const int> sites;
    unsigned colours;
  };
  static constexpr std::size_t kBytesPerSite = 25;

  /// Remembers the values of up to 2^log2_slots clusters.
  ClusterWeights(const SpinFoam& foam, VertexTensors& tensors, Network& network, int log2_slots);

  ScaledReal whole();

  /// The part of H that a move in the region can change, before the foam is changed.
  ScaledReal before(const Region& region);
  /// The same part, once the foam is changed. It may still be changed back.
  ScaledReal after(const Region& region);
  /// The change stays.
  void commit();
  /// The foam changed at these sites without the three calls above.
  void forget(std::span<const int> sites);

 private:
  struct Node {
    int site;
    int part;
    unsigned open;
    std::uint32_t order;
    const Piece* piece;
    std::array<int, kColours> edges;
  };
  struct Found {
    std::size_t end;  ///< of its nodes
    ScaledReal value;
  };
  struct Remembered {
    std::uint32_t serial = 0;
    ScaledReal value;
  };

  [[nodiscard]] std::size_t link_number(int site, int colour) const;
  Remembered& slot(std::uint32_t serial) { return remembered_[serial & (remembered_.size() - 1)]; }
  int& node_number(int site, int part) { return node_numbers_[2 * static_cast<std::size_t>(site) + part]; }
  void drop(std::uint32_t serial);
  void drop_nodes();
  int add_node(int site, const VertexTensor& vertex, int part);
  /// Appends the cluster's nodes and returns its value.
  ScaledReal find_cluster(int site, const VertexTensor& vertex, int part);
  ScaledReal contract(std::span<const Node> cluster, int edges);
  std::uint32_t remember(std::span<const Node> cluster, const ScaledReal& value);

  const SpinFoam* foam_;
  VertexTensors* tensors_;
  Network* network_;

  std::vector<Node> nodes_;
  std::vector<int> node_numbers_;  ///< by site and part; -1 unless among nodes_
  std::vector<Found> found_;
  std::vector<const Node*> order_;
  std::vector<int> renamed_;

  std::vector<Remembered> remembered_;
  std::vector<std::uint32_t> serials_;   ///< by link: of the cluster that it was last seen in
  std::vector<std::uint8_t> marked_;     ///< by site: the colours of links that may hold a serial still in use
  std::vector<std::uint32_t> replaced_;  ///< the clusters of the last before()
  std::uint32_t last_serial_ = 0;
};

}  // namespace dualym
