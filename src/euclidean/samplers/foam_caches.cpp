#include "dualym/euclidean/samplers/foam_caches.hpp"

#include <algorithm>
#include <cmath>

namespace dualym::euclidean {
namespace {

int log2_slots(const Tuning& tuning, double slot_bytes, int most) {
  return std::clamp(std::ilogb(tuning.cache_bytes / slot_bytes), 1, most);
}

/// A quarter of the cache goes to the vertices, and the rest to their pieces.
VertexTensors::Options tensor_options(const Tuning& tuning) {
  constexpr double kVertexBytes = 56;
  const int slots = log2_slots(tuning, 4 * kVertexBytes, 21);
  return {.log2_slots = slots, .bytes = tuning.cache_bytes - std::ldexp(kVertexBytes, slots)};
}

}  // namespace

LabelledCaches::LabelledCaches(const Tuning& tuning) : amplitudes(log2_slots(tuning, 96, 18)) {}

SummedCaches::SummedCaches(const Tuning& tuning)
    : log2_clusters(log2_slots(tuning, 1024, 16)),
      tensors(tensor_options(tuning)),
      network(tuning.contraction, false) {}

}  // namespace dualym::euclidean
