// From the bins of one ensemble's replicas to means and their fluctuations. docs/errors.md gives the method.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/statistics/jackknife.hpp"

namespace dualym {

struct Estimate {
  double mean = kUndefined;
  double sigma = kUndefined;  ///< the largest of the next three
  double sigma_blocks = kUndefined;
  double sigma_replicas = kUndefined;
  double sigma_events = kUndefined;  ///< 0 unless the value rests on few events, or on none
  double tau_int = kUndefined;       ///< in sweeps, from sigma_blocks; 1/2 for independent ones

  [[nodiscard]] double error() const { return 3 * sigma; }
};

/// The independent ways in which one mean may be off. Their squares add up to sigma^2, and the means of an ensemble
/// move together in each but the last. All caution is in these, so every other error follows by propagation.
struct Fluctuations {
  std::vector<double> blocks;    ///< stretched, if the mean rests on few events
  std::vector<double> replicas;  ///< their scatter beyond what the blocks explain
  double unseen = 0;             ///< events that the run may have missed, and rounding
};

/// The replicas of one ensemble.
struct Sample {
  const Schema* schema;
  Replicas replicas;
  bool signed_weights = true;   ///< if not, the sign is exactly 1
  bool feeds_formulas = false;  ///< and is not reported by itself
  double rounding = 0;          ///< see rounding_bound()
  /// By observable: how far one excitation that the run may have missed would move a sweep's value, in each entry.
  std::map<std::string, double> missed_excitations;

  /// 0 if it has none.
  [[nodiscard]] double missed_excitation(const Observable& observable) const;
};

/// The most that rounding of this relative size may move a mean. A small mean is a product of many factors.
double rounding_bound(double rounding, double mean);

/// The ratio that is a column's mean.
std::vector<RatioSeries> mean_series(const Sample& sample, const Observable& observable, int column);

struct Analysis {
  std::vector<Estimate> columns;           ///< undefined where the sign is lost
  std::vector<Fluctuations> fluctuations;  ///< by column
  Estimate sign;
  Estimate unsigned_watched;
  double block_sweeps = 1;
  double slowest_tau = 0.5;
  bool sign_lost = false;
  bool frozen = false;  ///< every measurement was the same
};

/// A block length that is given is rounded up to whole bins.
Analysis analyse(const Sample& sample, std::optional<double> block_sweeps = {});

}  // namespace dualym
