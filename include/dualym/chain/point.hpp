#pragma once

#include <span>
#include <string>
#include <vector>

#include "dualym/chain/chain.hpp"
#include "dualym/statistics/analysis.hpp"

namespace dualym {

/// The estimates of one observable, one for each value of its index.
struct NamedEstimates {
  std::string name;
  std::vector<Estimate> values;
};

/// The result at one beta.
struct Point {
  double beta = 0;
  int replicas = 0;
  std::int64_t sweeps = 0;  ///< measured by the replica that has the fewest
  std::int64_t total_sweeps = 0;
  double cpu_seconds = 0;
  double block_sweeps = 1;
  MoveCounts moves;
  std::vector<NamedEstimates> observables;  ///< the sampler's, then `sign` and `unsigned_spin`
  std::vector<std::string> warnings;

  /// Undefined for a move that was never proposed.
  [[nodiscard]] double acceptance(int move) const {
    return RatioSum{static_cast<double>(moves.accepted[move]), static_cast<double>(moves.proposed[move])}.ratio();
  }
  [[nodiscard]] bool has(std::string_view name) const;
  /// The first estimate of an observable that exists.
  [[nodiscard]] const Estimate& operator[](std::string_view name) const;
};

/// Pools the chains of each beta, in rising order of beta.
std::vector<Point> reduce(const Model& model, const Method& method, std::span<const ChainRecord> chains);

}  // namespace dualym
