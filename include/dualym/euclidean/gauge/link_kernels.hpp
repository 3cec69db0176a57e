// The vector kernels on link variables. Plain data only: see simd/instruction_set.hpp.
#pragma once

#include <cstdint>

#include "dualym/engine/simd/philox.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {

inline constexpr int kMostLanes = 8;

/// The sites at one place of each lane's box, with the offsets to their neighbours: see lane_layout.hpp.
struct LinkPacket {
  std::int32_t index;
  std::int32_t up[4];
  std::int32_t down[4];
  std::uint16_t slice;
  std::uint16_t own_lanes;  ///< as bits; the others hold copies
};

/// Four bits of `sources` for each lane of the packet `to`: kTaken and a lane of `from`, or 0 to stay as it is.
struct LaneCopy {
  static constexpr int kTaken = 8;

  std::int32_t to;
  std::int32_t from;
  std::uint32_t sources;
};

/// The links in direction mu at the packets of one parity.
struct LinkPass {
  const void* links;  ///< by packet, direction, component and lane
  void* updated;      ///< the same, unless the pass only reads
  const LinkPacket* packets;
  const std::uint32_t* places;       ///< by packet and lane: the site's number in the lattice
  const std::uint32_t* numbers;      ///< and among the owned sites
  const std::uint8_t* frozen_lanes;  ///< by slice, as bits; null if there are none
  std::int64_t count;
  int mu;
  bool large;  ///< whether the links overflow a core's own cache
  Stream stream;
};

struct PassCounts {
  std::int64_t proposed;
  std::int64_t accepted;
  std::int64_t plaquettes;  ///< see heat_bath
};

/// A character expansion, and the numerators of the effective plaquette.
struct Series {
  const double* a;
  const double* plaquette;
  int terms;
  /// Their slopes in beta, or null where those are not to be measured.
  const double* a_slope = nullptr;
  const double* plaquette_slope = nullptr;
};

/// The sum of the effective plaquette's slope has two powers of 1 / w, so it is kept in units that are this much
/// coarser.
inline constexpr double kSlopeHeadroom = 1024;

inline constexpr int kMetropolisHits = 4;
inline constexpr int kMaxDistribution = 13;

/// Sums over plaquettes in fixed point, which do not depend on the order of the sites.
struct PlaquetteSums {
  std::int64_t negative;
  std::int64_t plain;
  std::int64_t spin;
  std::int64_t plaquette;
  std::int64_t log_weight_slope;
  std::int64_t plaquette_slope;
  std::int64_t distribution[kMaxDistribution];
};

/// The one-link integral is that of the uncut Wilson action, and its recurrence would overflow above this beta.
inline constexpr double kMostOneLinkBeta = 50;

/// For links of one precision. Whatever could cancel or overflow is worked out in doubles.
struct LinkKernels {
  int lanes;
  /// With a `scale` above 0, it also sums the links' six plaquettes, in those units, with each link replaced by its
  /// mean given its staples.
  PassCounts (*heat_bath)(const LinkPass& pass, double beta, double scale);
  PassCounts (*overrelax)(const LinkPass& pass);
  PassCounts (*metropolis)(const LinkPass& pass, const Series& series, double step);
  PassCounts (*reflect)(const LinkPass& pass, const Series& series);
  void (*copy_lanes)(void* links, int mu, const LaneCopy* copies, std::int64_t count);
  /// Writes the links, or with a beta above 0 their means, as four numbers for each owned site.
  void (*gather)(const LinkPass& pass, double beta, double* links);
  void (*measure_plaquettes)(const LinkPass& pass, const Series& series, int entries, double scale,
                             PlaquetteSums& sums);
  /// Adds first[k] (x) second[k] to sums[k]. They take 4, 4 and 16 numbers each.
  void (*add_pairs)(const double* first, const double* second, std::int64_t count, double* sums);
};

struct LinkArithmetics {
  LinkKernels doubles;
  LinkKernels floats;

  static const LinkArithmetics& of(Lanes<1>);
  static const LinkArithmetics& of(Lanes<4>);
  static const LinkArithmetics& of(Lanes<8>);
};

}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
