#include "dualym/euclidean/samplers/labelled/cube_kernels.hpp"

#include "dualym/engine/simd/lanes.hpp"

namespace dualym::euclidean {
namespace {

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

const CubeKernels& CubeKernels::of(Lanes<kLanes>) {
  static constexpr CubeKernels kTable{euclidean::draw_cube_words, euclidean::screen_cubes};
  return kTable;
}

}  // namespace dualym::euclidean
