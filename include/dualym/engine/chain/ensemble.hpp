// One ensemble at one point, from its chains to its analysis and its warnings.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/statistics/derived.hpp"
#include "dualym/engine/statistics/warnings.hpp"

namespace dualym {

/// What a user may choose after the run.
struct AnalysisOptions {
  /// Measured sweeps of each chain, rounded up to whole bins. Without it, each chain's own holds.
  std::optional<std::int64_t> discard;
  std::optional<double> block_sweeps;
  double sigmas = 3;  ///< that tables show
};

/// The replicas of one ensemble.
using Siblings = std::vector<const ChainRecord*>;
/// Those of one point, by name.
using Ensembles = std::map<std::string, Siblings>;

std::map<Couplings, Ensembles> ensembles_of(const RunRecord& run);

/// How one ensemble was sampled and analysed.
struct EnsembleSummary {
  std::string meaning;
  std::string definition;
  int replicas = 0;
  std::int64_t sweeps = 0;  ///< in use, of all its replicas
  std::int64_t fewest_sweeps = 0;
  std::int64_t discard = 0;  ///< the most of any replica
  std::vector<MoveTotal> moves;
  std::int64_t refused_moves = 0;
  double cpu_seconds = 0;

  double rounding = 0;                     ///< see rounding_bound()
  std::vector<double> missed_excitations;  ///< for each observable of the schema; empty if the algorithm names none
  double block_sweeps = 1;
  double slowest_tau = 0.5;
  double least_taus = 0;  ///< see Algorithm::least_taus()
  Estimate sign;
  Findings findings;

  /// The most that any of its warnings of length asks for; 0 if it has none.
  [[nodiscard]] double growth() const;
  /// Whether it has a warning that a discard may cure.
  [[nodiscard]] bool starts_badly() const;
};

class ExaminedEnsemble {
 public:
  /// With no algorithm, only the general warnings are found.
  ExaminedEnsemble(const RunRecord& run, const Algorithm* algorithm, const Siblings& chains,
                   const AnalysisOptions& options);
  ExaminedEnsemble(const ExaminedEnsemble&) = delete;  // the sample points into it

  AnalysedSample analysed;
  EnsembleSummary summary;

 private:
  void add_replica(const ChainRecord& chain, std::int64_t discard);

  std::deque<Bins> trimmed_;
  Circumstances circumstances_;
};

/// The first of a sixteenth, an eighth, a quarter and a half of the sweeps that is over `least`, and leaves none of the
/// ensembles a warning of its start. Unless `may_shorten`, it must not leave one too short either.
std::optional<std::int64_t> discard_that_cures(const RunRecord& run, const Ensembles& ensembles, std::int64_t least,
                                               bool may_shorten);

}  // namespace dualym
