#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/chain/run.hpp"

namespace dualym {

/// The estimates of one observable, one for each of its entries.
struct Result {
  Observable observable;
  std::vector<Estimate> values;
};

/// How one ensemble was sampled and analysed.
struct EnsembleSummary {
  double block_sweeps = 1;
  double slowest_tau = 0.5;
  std::vector<MoveTotal> moves;
  std::string definition;
};

/// The result at one beta. The counts of replicas and of all sweeps are the vacuum's.
struct Point {
  double beta = 0;
  int replicas = 0;
  std::int64_t sweeps = 0;  ///< in use, of the chain that has the fewest
  std::int64_t total_sweeps = 0;
  std::int64_t thermalization = 0;  ///< of the chain that has the least
  double cpu_seconds = 0;
  std::int64_t refused_moves = 0;
  std::map<std::string, EnsembleSummary> ensembles;
  /// The vacuum's observables, its sign, its first observable without the sign, and then the derived results.
  std::vector<Result> results;
  Warnings warnings;

  [[nodiscard]] const EnsembleSummary& vacuum() const { return ensembles.at(kVacuum); }
  /// Null if there is none.
  [[nodiscard]] const Result* find(std::string_view name) const;
  /// The estimates of an observable that exists.
  [[nodiscard]] const std::vector<Estimate>& values(std::string_view name) const;
  [[nodiscard]] const Estimate& operator[](std::string_view name) const { return values(name).front(); }
  [[nodiscard]] bool warns(std::string_view code) const;
};

/// What a user may choose after the run.
struct AnalysisOptions {
  std::int64_t discard = 0;  ///< measured sweeps of each chain, rounded up to whole bins
  std::optional<double> block_sweeps;
};

/// Pools the chains of each beta, in rising order of beta. With no algorithm, only the general warnings are given.
std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options = {});

}  // namespace dualym
