// The loops that use vector instructions. One source is compiled once for each instruction set, and one copy is picked
// at run time. All copies do the same arithmetic in each lane, so they give identical bits.
//
// This header holds plain data and no inline code, which the linker might otherwise take from a copy that the
// processor cannot run.
#pragma once

#include <cstdint>

#include "dualym/simd/philox.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym {

inline constexpr int kRandomBatch = 256;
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

/// An owned site of the conventional side, with the offsets to its neighbours.
struct LinkSite {
  std::int32_t index;
  std::uint32_t place;
  std::int32_t up[4];
  std::int32_t down[4];
};

/// The links in direction mu at some sites of one parity. `links` holds four quaternions a site.
struct LinkPass {
  double* links;
  const LinkSite* sites;
  std::int64_t count;
  int mu;
  Stream stream;
};

/// A character expansion, and the numerators of the effective plaquette.
struct Series {
  const double* a;
  const double* plaquette;
  int terms;
};

inline constexpr int kMetropolisHits = 4;
inline constexpr int kMaxDistribution = 13;

/// Sums over plaquettes in fixed point, which do not depend on the order of the sites.
struct PlaquetteSums {
  std::int64_t negative;
  std::int64_t plain;
  std::int64_t spin;
  std::int64_t plaquette;
  std::int64_t distribution[kMaxDistribution];
};

struct Kernels {
  const char* name;
  void (*fill_random)(const Stream& stream, std::uint64_t batch, std::uint32_t* words);
  void (*draw_cube_words)(const Stream& stream, BlockBatch& batch);
  /// Bit b of passed[position] is set if that cube of block b may pass the first stage.
  void (*screen_cubes)(const CubeScreen& screen, const BlockBatch& batch, std::uint64_t* passed);
  void (*heat_bath)(const LinkPass& pass, double beta);
  void (*overrelax)(const LinkPass& pass);
  /// These two return how many proposals they accepted.
  std::int64_t (*metropolis)(const LinkPass& pass, const Series& series, double step);
  std::int64_t (*reflect)(const LinkPass& pass, const Series& series);
  void (*measure_plaquettes)(const LinkPass& pass, const Series& series, int entries, double scale,
                             PlaquetteSums& sums);
};

/// `name` is auto, scalar, avx2 or avx512. Returns null if this processor or this build lacks it.
const Kernels* find_kernels(const char* name);

}  // namespace dualym
// NOLINTEND(modernize-avoid-c-arrays)
