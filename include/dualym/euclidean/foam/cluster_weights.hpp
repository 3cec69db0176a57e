// The weight of a foam whose intertwiners are summed, and how a move changes it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/euclidean/foam/cluster_memory.hpp"
#include "dualym/euclidean/foam/cluster_search.hpp"

namespace dualym::euclidean {

/// The Haar integral H of a foam, cluster by cluster.
///
/// Open links join the pieces of vertices into clusters, and H is the product of the vertices' factors and one
/// contraction for each cluster. With a source, that is H up to a sign which depends on the source alone. Methods that
/// contract throw TooLarge.
class ClusterWeights {
 public:
  /// A move changes faces between links of `colours`, and all their corners are among `sites`.
  struct Region {
    std::span<const int> sites;
    unsigned colours;
  };
  static constexpr std::size_t kBytesPerSite = ClusterSearch::kBytesPerSite + ClusterMemory::kBytesPerSite;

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
  void forget(std::span<const int> sites) {
    for (const int site : sites) memory_.drop_at(site);
  }

 private:
  struct Found {
    std::size_t end;  ///< of its nodes
    ScaledReal value;
  };

  const SpinFoam* foam_;
  VertexTensors* tensors_;
  ClusterSearch search_;
  ClusterMemory memory_;
  std::vector<ClusterMemory::Serial> replaced_;  ///< the clusters of the last before()
  std::vector<Found> found_;                     ///< those of the last after()
};

}  // namespace dualym::euclidean
