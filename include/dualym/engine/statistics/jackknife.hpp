// Means and errors of ratios of sums, by the jackknife over blocks and over replicas.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "dualym/engine/statistics/bins.hpp"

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

/// Bin by bin and replica by replica: s O over s or over s times the column `per`, O over 1, and s over 1.
std::vector<RatioSeries> signed_series(const Replicas& replicas, int column, std::optional<int> per = {});
std::vector<RatioSeries> unsigned_series(const Replicas& replicas, int column);
std::vector<RatioSeries> sign_series(const Replicas& replicas);

RatioSum total(std::span<const RatioSum> series);

/// Joins each replica's bins into blocks of at least `block_sweeps`. What is left over joins the replica's last block.
RatioSeries blocked(const std::vector<RatioSeries>& replicas, double block_sweeps);
/// Each replica's bins between two fractions of its length.
std::vector<RatioSeries> portion(std::vector<RatioSeries> replicas, double from, double to);
/// One block for each replica.
RatioSeries whole_replicas(const std::vector<RatioSeries>& replicas);

/// A wider sigma if some shifts are so lopsided that their value rests on few events, and otherwise 0. `caution` is the
/// share of an event's size that it allows for.
double sigma_of_few_events(double variance, double third_moment, double caution = 1);

/// How far the ratio moves when one block at a time is left out. Blocks may differ in length.
struct Jackknife {
  explicit Jackknife(const RatioSeries& blocks);

  [[nodiscard]] double sigma_of_few_events(double caution = 1) const {
    return dualym::sigma_of_few_events(sigma * sigma, third_moment, caution);
  }

  std::vector<double> shifts;  ///< weighted so that their squares add up to the variance
  double sigma = 0;            ///< undefined for fewer than two blocks
  double third_moment = 0;
};

inline double jackknife(const RatioSeries& blocks) { return Jackknife(blocks).sigma; }

}  // namespace dualym
