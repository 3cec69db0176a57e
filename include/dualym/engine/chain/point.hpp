#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/ensemble.hpp"

namespace dualym {

/// Each reads "code: explanation; remedy".
using Warnings = std::vector<std::string>;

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
  std::vector<Result> results;  ///< those of Design::results()
  Findings findings;            ///< those that belong to no one ensemble
  Warnings warnings;

  [[nodiscard]] const EnsembleSummary& vacuum() const { return ensembles.at(kVacuum); }
  /// Null if there is none.
  [[nodiscard]] const Result* find(std::string_view name) const;
  /// The estimates of an observable that exists.
  [[nodiscard]] const std::vector<Estimate>& values(std::string_view name) const;
  [[nodiscard]] const Estimate& operator[](std::string_view name) const { return values(name).front(); }
  [[nodiscard]] bool warns(std::string_view code) const;
};

/// What the commands in warnings are made of.
struct Invocation {
  std::string file = "dualym.h5";  ///< as a word of the shell
  std::string target_error = "any";
  NamedValues model;  ///< the options of a new run of the same model, but for beta
};

/// With its findings, but not yet its warnings.
Point reduce_point(const RunRecord& run, const Algorithm* algorithm, double beta, const Ensembles& ensembles,
                   const AnalysisOptions& options = {});

/// Pools the chains of each beta, in rising order of beta. With no algorithm, only the general warnings are given.
std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options = {},
                          const Invocation& invocation = {});

}  // namespace dualym
