#include "dualym/engine/simd/lanes.hpp"

namespace dualym {
namespace {

void fill_random(const Stream& stream, std::uint64_t batch, std::uint32_t* words) {
  constexpr std::int64_t kBlocks = kRandomBatch / 4;
  const std::uint64_t first = batch * kBlocks;
  Word places{};
  for (int lane = 0; lane < kLanes; ++lane) places[lane] = first + lane;
  for (int k = 0; k < kBlocks; k += kLanes, places += kLanes) {
    const RandomWords random = philox_lanes(stream, places, static_cast<std::uint32_t>(first >> 32));
    store32(words + k, random.a);
    store32(words + k + kBlocks, random.b);
    store32(words + k + 2 * kBlocks, random.c);
    store32(words + k + 3 * kBlocks, random.d);
  }
}

}  // namespace

const RandomKernels& RandomKernels::of(Lanes<kLanes>) {
  static constexpr RandomKernels kTable{fill_random};
  return kTable;
}

}  // namespace dualym
