#include "dualym/hamiltonian/moves/segment_clusters.hpp"

#include <algorithm>

namespace dualym::hamiltonian {

void SegmentClusters::start(int segments) {
  parents_.clear();
  for (int segment = 0; segment < segments; ++segment) parents_.push_back({segment, false});
  wraps_time_ = false;
}

// Each step hangs a segment from its grandparent, which halves the path.
SegmentClusters::Place SegmentClusters::find(int segment) {
  bool is_odd = false;
  while (parents_[segment].root != segment) {
    Place& parent = parents_[segment];
    const Place grandparent = parents_[parent.root];
    parent = {grandparent.root, parent.is_odd != grandparent.is_odd};
    is_odd = is_odd != parent.is_odd;
    segment = parent.root;
  }
  return {segment, is_odd};
}

void SegmentClusters::join(int segment, int other, bool crosses_the_seam) {
  const Place first = find(segment);
  const Place second = find(other);
  const bool is_odd = (first.is_odd != second.is_odd) != crosses_the_seam;
  if (first.root == second.root) {
    wraps_time_ = wraps_time_ || is_odd;
  } else {
    parents_[std::max(first.root, second.root)] = {std::min(first.root, second.root), is_odd};
  }
}

}  // namespace dualym::hamiltonian
