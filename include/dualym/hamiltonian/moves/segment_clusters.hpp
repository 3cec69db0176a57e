// Clusters of segments of time, which may be joined so that they turn over together, or so that they differ in a twist.
//
// This is union-find with a parity on each edge.
#pragma once

#include <vector>

namespace dualym::hamiltonian {

class SegmentClusters {
 public:
  struct Place {
    int root;
    bool is_odd;  ///< whether the joins on the way to the root have an odd number of seams
  };

  /// Each segment is a cluster of its own.
  void start(int segments);
  /// The seam is the origin of time, where the last segment of a plaquette meets its first.
  void join(int segment, int other, bool crosses_the_seam);
  Place find(int segment);

  /// Whether any cluster wraps time an odd number of times.
  [[nodiscard]] bool wraps_time() const { return wraps_time_; }

 private:
  std::vector<Place> parents_;
  bool wraps_time_ = false;
};

}  // namespace dualym::hamiltonian
