#include "dualym/chain/workspace.hpp"

#include <algorithm>
#include <cmath>

namespace dualym {

Tuning Tuning::with_cache(double bytes) {
  const auto slots = [&](double slot_bytes, int most) { return std::clamp(std::ilogb(bytes / slot_bytes), 1, most); };
  Tuning tuning;
  tuning.log2_amplitudes = slots(96, tuning.log2_amplitudes);
  tuning.log2_clusters = slots(1024, tuning.log2_clusters);
  tuning.tensors.log2_slots = slots(56 * 4, 21);
  tuning.tensors.bytes = bytes - std::ldexp(56, tuning.tensors.log2_slots);
  return tuning;
}

}  // namespace dualym
