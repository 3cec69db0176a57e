#pragma once

#include <memory>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/statistics/bins.hpp"

namespace dualym {

/// All that is kept of a chain but its sites.
struct ChainRecord {
  ChainId id;
  std::string family = kVacuum;
  bool signed_weights = true;
  Method method;                 ///< the run's, unless that is a merged one
  int revision = 1;              ///< of the sampler that made its last sweep
  std::int64_t sweeps_done = 0;  ///< thermalization included
  Bins bins;
  MoveCounts moves;  ///< in measured sweeps; refusals count from the start
  double cpu_seconds = 0;
  bool has_state = false;  ///< a checkpoint holds its sites and its state
  State state;
  std::string meaning = Ensemble{}.meaning;
  std::string definition;
  std::int64_t discard = 0;           ///< the measured sweeps that readers leave out, unless they are told otherwise
  double thermalization_seconds = 0;  ///< the part of cpu_seconds that went before the first measured sweep
};

/// A sampler that thermalizes, then measures every sweep into its record.
class Chain {
 public:
  /// The bins keep the observables of `kept`, or all if that is null. An older file may have fewer than are measured.
  Chain(const Algorithm& algorithm, SamplerSetup setup, ChainRecord record, const Schema* kept = nullptr);

  /// One sweep, or a part of a very long one.
  void advance();

  ChainRecord& record() { return record_; }
  Sampler& sampler() { return *sampler_; }

 private:
  std::unique_ptr<Sampler> sampler_;
  ChainRecord record_;
  Measurement measurement_;
  std::vector<int> kept_columns_;  ///< empty if all are kept
  Measurement kept_;
};

}  // namespace dualym
