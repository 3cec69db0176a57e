// Kernels of the dual side: random words in bulk, and the first stage of the cube move.
#include "dualym/simd/lanes.hpp"

namespace dualym {
namespace {

inline void fill_random(const Stream& stream, std::uint64_t batch, std::uint32_t* words) {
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

inline void draw_cube_words(const Stream& stream, BlockBatch& batch) {
  for (int k = 0; k < batch.count; k += kLanes) {
    const Word places = __builtin_convertvector(load32(batch.places + k), Word);
    for (int position = 0; position < 2; ++position) {
      const RandomWords random = philox_lanes(stream, places, position);
      store32(batch.words[position] + k, random.a);
      store32(batch.words[2 + position] + k, random.b);
      store32(batch.words[4 + position] + k, random.c);
      store32(batch.words[6 + position] + k, random.d);
    }
  }
}

inline void screen_cubes(const CubeScreen& screen, const BlockBatch& batch, std::uint64_t* passed) {
  const auto occupied_sides = [&](Word32 indices) {
    Word32 bits{};
    for (int lane = 0; lane < kLanes; ++lane) bits[lane] = screen.summaries[indices[lane]];
    return (bits >> screen.face_bits[0] & 1) + (bits >> screen.face_bits[1] & 1) + (bits >> screen.face_bits[2] & 1);
  };
  passed[0] = passed[1] = 0;
  for (int k = 0; k < batch.count; k += kLanes) {
    const Word32 across = load32(batch.steps[screen.omitted] + k);
    Word32 diagonal = -across;
    for (const auto& steps : batch.steps) diagonal += load32(steps + k);
    Word32 lowest = load32(batch.lowest + k);
    for (int position = 0; position < 2; ++position, lowest += across) {
      const Word32 sides = occupied_sides(lowest) + occupied_sides(lowest + diagonal);
      Word32 limit = ~Word32{};
      for (unsigned count = 0; count < 3; ++count) limit = sides == count ? Word32{} + screen.limits[count] : limit;
      const auto passes = load32(batch.words[2 * screen.omitted + position] + k) <= limit;
      passed[position] |= std::uint64_t{lane_bits(__builtin_convertvector(passes, Mask))} << k;
    }
  }
  const std::uint64_t in_use = ~std::uint64_t{0} >> (kBlockBatch - batch.count);
  passed[0] &= in_use;
  passed[1] &= in_use;
}

}  // namespace
}  // namespace dualym
