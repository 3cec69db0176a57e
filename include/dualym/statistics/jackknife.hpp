#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "dualym/statistics/bins.hpp"

namespace dualym {

inline constexpr double kUndefined = std::numeric_limits<double>::quiet_NaN();

/// The numerator and denominator of a ratio, summed over some sweeps.
struct RatioSum {
  double top = 0;
  double bottom = 0;
  double sweeps = 0;

  RatioSum& operator+=(const RatioSum& other) {
    top += other.top;
    bottom += other.bottom;
    sweeps += other.sweeps;
    return *this;
  }
  [[nodiscard]] double ratio() const { return bottom == 0 ? kUndefined : top / bottom; }
};
using RatioSeries = std::vector<RatioSum>;

using Replicas = std::vector<const Bins*>;

/// Bin by bin and replica by replica: s O over s, O over 1, and s over 1.
std::vector<RatioSeries> signed_series(const Replicas& replicas, int column);
std::vector<RatioSeries> unsigned_series(const Replicas& replicas, int column);
std::vector<RatioSeries> sign_series(const Replicas& replicas);

RatioSum total(std::span<const RatioSum> series);

/// Joins each replica's bins into blocks of at least `block_sweeps`. What is left over joins the replica's last block.
RatioSeries blocked(const std::vector<RatioSeries>& replicas, double block_sweeps);
/// One block for each replica.
RatioSeries whole_replicas(const std::vector<RatioSeries>& replicas);

/// Adds up how far a value moves when one block at a time is left out. Blocks may differ in length.
struct JackknifeSum {
  double variance = 0;
  double third_moment = 0;

  /// `share` is the block's part of all the sweeps of its ensemble.
  void add(double shift, double share) {
    variance += (1 - share) * shift * shift;  // (B - 1) / B for B equal blocks
    third_moment += (1 - share) * shift * shift * shift;
  }
  [[nodiscard]] double sigma() const { return std::sqrt(variance); }
  /// A wider sigma if the shifts are so lopsided that the value rests on few events, and otherwise 0.
  [[nodiscard]] double sigma_of_few_events() const;
};
JackknifeSum jackknife_sum(const RatioSeries& blocks);

/// The standard error of the ratio, from leaving out one block at a time. Blocks may differ in length.
double jackknife(const RatioSeries& blocks);

}  // namespace dualym
