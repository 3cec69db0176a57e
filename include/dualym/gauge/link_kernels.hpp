// The vector kernels on link variables. Plain data only: see simd/instruction_set.hpp.
#pragma once

#include <cstdint>

#include "dualym/simd/philox.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym {

/// An owned site, with the offsets to its neighbours.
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

/// The one-link integral is that of the uncut Wilson action, and its recurrence would overflow above this beta.
inline constexpr double kMostOneLinkBeta = 50;

struct LinkKernels {
  /// With a `scale` above 0, it returns the sum of the links' six plaquettes, in those units, with each link replaced
  /// by its mean given its staples.
  std::int64_t (*heat_bath)(const LinkPass& pass, double beta, double scale);
  /// Writes those means, four numbers at each site's index.
  void (*mean_links)(const LinkPass& pass, double beta, double* means);
  /// Adds first[k] (x) second[k] to sums[k]. They take 4, 4 and 16 numbers each.
  void (*add_pairs)(const double* first, const double* second, std::int64_t count, double* sums);
  void (*overrelax)(const LinkPass& pass);
  /// These two return how many proposals they accepted.
  std::int64_t (*metropolis)(const LinkPass& pass, const Series& series, double step);
  std::int64_t (*reflect)(const LinkPass& pass, const Series& series);
  void (*measure_plaquettes)(const LinkPass& pass, const Series& series, int entries, double scale,
                             PlaquetteSums& sums);

  static const LinkKernels& of(Lanes<1>);
  static const LinkKernels& of(Lanes<4>);
  static const LinkKernels& of(Lanes<8>);
};

}  // namespace dualym
// NOLINTEND(modernize-avoid-c-arrays)
