// The vector kernels of `dual`. Plain data only: see simd/instruction_set.hpp.
#pragma once

#include <cstdint>

#include "dualym/engine/simd/philox.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {

inline constexpr int kBlockBatch = 64;

/// Some 2^4 blocks of one tiling. Entries past `count` stay valid indices.
struct BlockBatch {
  int count;
  std::int32_t lowest[kBlockBatch];
  std::int32_t steps[4][kBlockBatch];
  std::uint32_t places[kBlockBatch];
  std::uint32_t words[8][kBlockBatch];  ///< one for each cube: 2 * omitted direction + its position along that
};

/// The first stage for one colour of cubes.
struct CubeScreen {
  const std::uint32_t* summaries;
  int omitted;
  int face_bits[3];
  std::uint32_t limits[3];  ///< the highest word that passes with 0, 1 and 2 occupied sides; with more, all pass
};

struct CubeKernels {
  void (*draw_cube_words)(const Stream& stream, BlockBatch& batch);
  /// Bit b of passed[position] is set if that cube of block b may pass the first stage.
  void (*screen_cubes)(const CubeScreen& screen, const BlockBatch& batch, std::uint64_t* passed);

  static const CubeKernels& of(Lanes<1>);
  static const CubeKernels& of(Lanes<4>);
  static const CubeKernels& of(Lanes<8>);
};

}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
