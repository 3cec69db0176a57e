// The amplitude of one vertex with given intertwiners.
#pragma once

#include <array>
#include <vector>

#include "dualym/engine/support/cache.hpp"
#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/su2/wigner.hpp"

namespace dualym::euclidean {

/// The 48-spin vertex amplitude in its O(j^4) form (docs/model.md), behind three bounded caches.
class VertexAmplitudes {
 public:
  /// Each cache has 2^log2_slots slots; together they take 96 bytes a slot.
  explicit VertexAmplitudes(int log2_slots = 18) : six_j_(log2_slots), rings_(log2_slots), amplitudes_(log2_slots) {}

  double operator()(const Vertex& vertex) {
    return amplitudes_.get(vertex, [&] { return evaluate(vertex, true); });
  }

  /// Does the whole sum afresh. Only the 6j symbols are remembered.
  double uncached(const Vertex& vertex) { return evaluate(vertex, false); }

 private:
  /// A sum, and the sum of its terms' absolute values, which tells a true zero from a small value.
  struct Sum {
    double value = 0;
    double magnitude = 0;
  };
  using Variables = std::array<int, 31>;  ///< the 24 labels i, then x0 to x6

  double evaluate(const Vertex& vertex, bool remember_ring);
  double ring_sum(const VertexLinks& links);
  Sum ring_trace(Variables& values);

  SixJCache six_j_;
  Cache<VertexLinks, double> rings_;
  Cache<Vertex, double> amplitudes_;
  std::vector<Sum> product_;
  std::vector<Sum> next_product_;
};

}  // namespace dualym::euclidean
