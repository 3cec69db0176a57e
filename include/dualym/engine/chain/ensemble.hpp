// One ensemble at one beta, from its chains to its analysis and its warnings.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "dualym/engine/chain/run.hpp"

namespace dualym {

/// What a user may choose after the run.
struct AnalysisOptions {
  /// Measured sweeps of each chain, rounded up to whole bins. Without it, each chain's own holds.
  std::optional<std::int64_t> discard;
  std::optional<double> block_sweeps;
};

using Siblings = std::vector<const ChainRecord*>;
using Ensembles = std::map<std::string, Siblings>;
/// By beta, and then by name.
std::map<double, Ensembles> ensembles_of(const RunRecord& run);

/// The relative size of the rounding in a run's means, where its arithmetic makes that matter.
double rounding_of(const Method& method, double beta);

/// How one ensemble was sampled and analysed.
struct EnsembleSummary {
  double block_sweeps = 1;
  double slowest_tau = 0.5;
  std::vector<MoveTotal> moves;
  std::string meaning;
  std::string definition;
  int replicas = 0;
  std::int64_t sweeps = 0;  ///< in use, of all its replicas
  std::int64_t fewest_sweeps = 0;
  std::int64_t discard = 0;  ///< the most of any replica
  std::int64_t refused_moves = 0;
  double cpu_seconds = 0;
  Estimate sign;
  Findings findings;

  /// The most that any of its warnings of length asks for; 0 if it has none.
  [[nodiscard]] double growth() const;
  [[nodiscard]] bool starts_badly() const;
};

struct ExaminedEnsemble {
  /// With no algorithm, only the general warnings are found.
  ExaminedEnsemble(const RunRecord& run, const Algorithm* algorithm, const Siblings& chains,
                   const AnalysisOptions& options);
  ExaminedEnsemble(const ExaminedEnsemble&) = delete;  // the sample points into it

  std::deque<Bins> trimmed;
  AnalysedSample analysed;
  EnsembleSummary summary;
};

/// The first of a sixteenth, an eighth, a quarter and a half of the sweeps that is over `least`, and leaves none of the
/// ensembles a warning of its start. Unless `may_shorten`, it must not leave one too short either.
std::optional<std::int64_t> discard_that_cures(const RunRecord& run, const Ensembles& ensembles, std::int64_t least,
                                               bool may_shorten);

}  // namespace dualym
