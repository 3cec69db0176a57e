// From the bins of one beta's replicas to means and error bars. docs/errors.md gives the method.
#pragma once

#include <vector>

#include "dualym/statistics/jackknife.hpp"

namespace dualym {

struct Estimate {
  double mean = kUndefined;
  double sigma = kUndefined;  ///< the larger of the next two
  double sigma_blocks = kUndefined;
  double sigma_replicas = kUndefined;
  double tau_int = kUndefined;  ///< in sweeps, from sigma_blocks; 1/2 for independent ones

  [[nodiscard]] double error() const { return 3 * sigma; }
};

struct Analysis {
  std::vector<Estimate> columns;  ///< undefined where the sign is lost
  Estimate sign;
  Estimate unsigned_spin;
  double block_sweeps = 1;
  double slowest_tau = 0.5;  ///< the longest of the times of the sign, the spin and the unsigned spin
  bool sign_lost = false;
  bool frozen = false;  ///< every measurement was the same
};

Analysis analyse(const Replicas& replicas, int columns);

}  // namespace dualym
