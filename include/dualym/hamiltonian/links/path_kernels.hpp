// The vector kernels on paths of link variables in imaginary time. Plain data only: see simd/instruction_set.hpp.
//
// Each lane holds an independent copy of the whole system, a walker, so that any graph and any number of slices fill
// the vectors. The gauge is temporal: the links along time are 1, but for one at each site that closes a periodic time.
#pragma once

#include <cstdint>

#include "dualym/engine/simd/philox.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::hamiltonian {

inline constexpr int kWalkers = 8;

struct alignas(kWalkers * sizeof(float)) WalkerNumbers {
  float of[kWalkers];
};

struct WalkerMatrices {
  WalkerNumbers w, x, y, z;
};

/// A link as it is passed.
struct Stride {
  std::int32_t link;
  float direction;  ///< 1 from its first site to its second, and -1 the other way
};

/// A range of strides, each of which starts where the last one ended.
struct Walk {
  std::int32_t first;
  std::int32_t end;
};

/// The rest of a plaquette, from a link's first site to its second.
struct Staple {
  Walk walk;
  float trial;  ///< the factor of that plaquette's tr U in the logarithm of the trial state
};

inline constexpr int kMostFetched = 3;

struct PathLink {
  std::int32_t from;
  std::int32_t to;
  std::int32_t first_staple;
  std::int32_t end_staple;
  float electric;  ///< the factor of tr U' U^dagger / 2 in the logarithm of a step's weight
  /// Links that the next one's staples have, and that have long been unused. Their paths are fetched in good time.
  std::int32_t fetched_count = 0;
  std::int32_t fetched[kMostFetched]{};
};

/// The links that leave a site, with the direction -1 for those that end there.
using Star = Walk;

/// The lattice.
struct PathTables {
  const Stride* strides;
  const Staple* staples;
  const PathLink* links;
  const Star* stars;
  const Walk* plaquettes;
  std::int32_t link_count;
  std::int32_t site_count;
  std::int32_t plaquette_count;
  float magnetic;  ///< the factor of a plaquette's tr U / 2 in the logarithm of a step's weight
};

struct PathField {
  WalkerMatrices* links;    ///< by link, and then by slice
  WalkerMatrices* closers;  ///< by site, the link along time after the last slice; null if time has open ends
  WalkerMatrices* scratch;  ///< one for each slice
  std::int64_t slices;
};

/// From `first` up to `end`.
struct Slices {
  std::int64_t first;
  std::int64_t end;

  [[nodiscard]] [[gnu::always_inline]] std::int64_t count() const { return end - first; }
};

/// Sums over some of a link's slices. WilsonStep::Means tells what they are.
struct StepSums {
  WalkerNumbers distance;
  WalkerNumbers overlap;
  WalkerNumbers electric_pull;
  WalkerNumbers magnetic_pull;
};

struct PathKernels {
  // The moves return how many of their tries were accepted.
  std::int64_t (*heat_bath)(const PathTables& tables, const PathField& field, Slices slices, const Stream& stream);
  void (*overrelax)(const PathTables& tables, const PathField& field, Slices slices);
  /// Draws the links along time from the heat bath, and gauges them away again.
  std::int64_t (*regauge)(const PathTables& tables, const PathField& field, const Stream& stream);
  /// Turns each link at all times together. Time must be periodic.
  std::int64_t (*turn)(const PathTables& tables, const PathField& field, const Stream& stream);

  /// For each plaquette, the sum of 1 - tr U / 2 over the slices.
  void (*sum_plaquettes)(const PathTables& tables, const PathField& field, Slices slices, WalkerNumbers* sums);
  /// For each slice, that sum over the plaquettes.
  void (*sum_slices)(const PathTables& tables, const PathField& field, WalkerNumbers* sums);
  /// For each link, over the steps that start at the slices.
  void (*sum_steps)(const PathTables& tables, const PathField& field, Slices slices, StepSums* sums);
  /// For each link, its j (j + 1) applied to the trial state, over that state.
  void (*apply_to_the_trial)(const PathTables& tables, const PathField& field, std::int64_t slice,
                             WalkerNumbers* values);
  /// Writes each link plus `weight` times its staples, projected onto the group.
  void (*smear)(const PathTables& tables, const PathField& field, float weight, WalkerMatrices* links);
  /// Writes the product along a walk, for each slice.
  void (*multiply)(const Stride* strides, Walk walk, const PathField& field, WalkerMatrices* products);

  static const PathKernels& of(Lanes<1>);
  static const PathKernels& of(Lanes<4>);
  static const PathKernels& of(Lanes<8>);
};

}  // namespace dualym::hamiltonian
// NOLINTEND(modernize-avoid-c-arrays)
