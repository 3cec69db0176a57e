// The results and the warnings at one point of a run.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/ensemble.hpp"

namespace dualym {

/// A warning as users get it, with its remedy.
struct Warning {
  std::string code;
  std::string text;              ///< "code: explanation; remedy"
  bool names_the_point = false;  ///< its command serves this point alone
  // Its parts, for a digest of many.
  std::string explanation;
  std::string advice;  ///< what to do, or nothing
  enum class Step { kGoOn, kDiscard, kStartAnew, kNone } step = Step::kNone;
};
using Warnings = std::vector<Warning>;

/// The counts of replicas and of all sweeps are the vacuum's.
struct Point {
  Couplings couplings;
  int replicas = 0;
  std::int64_t sweeps = 0;  ///< in use, of the chain that has the fewest
  std::int64_t total_sweeps = 0;
  std::int64_t thermalization = 0;  ///< of the chain that has the least
  double cpu_seconds = 0;
  std::int64_t refused_moves = 0;
  std::map<std::string, EnsembleSummary> ensembles;
  std::vector<Result> results;  ///< those of Design::results()
  Findings findings;            ///< those that belong to no one ensemble

  // These come last, and reduce_point() leaves them out.
  std::optional<std::int64_t> curing_discard;  ///< of all its warnings of the start
  Warnings warnings;

  [[nodiscard]] const EnsembleSummary& vacuum() const { return ensembles.at(kVacuum); }
  /// Of those that are no diagnostic. It is a scalar, and has no error bar if the point has no signal.
  [[nodiscard]] const Result& first_result() const;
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
  CouplingNames couplings;
  NamedValues model;  ///< the other options of a new run of the same model
};

/// With no algorithm, only the general warnings are found.
Point reduce_point(const RunRecord& run, const Algorithm* algorithm, const Ensembles& ensembles,
                   const AnalysisOptions& options = {});

/// Pools the chains of each point, in rising order of the couplings.
std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options = {},
                          const Invocation& invocation = {});

}  // namespace dualym
