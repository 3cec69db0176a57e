// From the bins of one ensemble's replicas to means and error bars. docs/errors.md gives the method.
#pragma once

#include <optional>
#include <vector>

#include "dualym/statistics/jackknife.hpp"

namespace dualym {

struct Estimate {
  double mean = kUndefined;
  double sigma = kUndefined;  ///< the largest of the next three
  double sigma_blocks = kUndefined;
  double sigma_replicas = kUndefined;
  double sigma_events = kUndefined;  ///< 0 unless the value rests on few events, or on none
  double tau_int = kUndefined;       ///< in sweeps, from sigma_blocks; 1/2 for independent ones
  double limit = 0;                  ///< the part of sigma_events that stands for events not seen

  [[nodiscard]] double error() const { return 3 * sigma; }
  /// Sets sigma from its three parts.
  void settle();
};

/// The replicas of one ensemble.
struct Sample {
  const Schema* schema;
  Replicas replicas;
  bool signed_weights = true;  ///< if not, the sign is exactly 1
};

struct Analysis {
  std::vector<Estimate> columns;  ///< undefined where the sign is lost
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
