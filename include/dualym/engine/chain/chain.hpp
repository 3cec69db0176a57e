// One Markov chain: its record, and its sampler at work.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/statistics/bins.hpp"

namespace dualym {

/// All that is kept of a chain but the bulk of its state.
struct ChainRecord {
  ChainId id;
  std::string family = kVacuum;
  bool signed_weights = true;
  std::string meaning = Ensemble{}.meaning;
  std::string definition;

  // These two are the run's, unless that is a merged one.
  NamedValues method;  ///< the options of the scope kMethod
  std::int64_t thermalization = 0;

  int revision = 1;              ///< of the sampler that made its last sweep
  std::int64_t sweeps_done = 0;  ///< thermalization included
  std::int64_t discard = 0;      ///< the measured sweeps that readers leave out, unless they are told otherwise
  Bins bins;
  MoveCounts moves;  ///< in measured sweeps; refusals count from the start
  double cpu_seconds = 0;
  double thermalization_seconds = 0;  ///< the part of cpu_seconds that went before the first measured sweep

  bool has_state = false;  ///< a checkpoint holds it
  State state;

  /// The sweeps before the first that counts in the results.
  [[nodiscard]] std::int64_t first_in_use() const { return thermalization + discard; }
};

/// A sampler that thermalizes, then measures every sweep into its record.
class Chain {
 public:
  /// The record supplies the setup's identity, definition and thermalization. The bins keep the observables of `kept`,
  /// or all if that is null. An older file may have fewer than are measured.
  Chain(const Algorithm& algorithm, ChainSetup setup, ChainRecord record, const Schema* kept = nullptr);

  /// One sweep, or a part of a very long one.
  void advance();

  ChainRecord& record() { return record_; }
  Sampler& sampler() { return *sampler_; }
  [[nodiscard]] const ChainSetup& setup() const { return setup_; }

 private:
  void measure();

  ChainSetup setup_;
  std::unique_ptr<Sampler> sampler_;
  ChainRecord record_;
  Measurement measurement_;
  std::vector<int> kept_columns_;  ///< empty if all are kept
};

}  // namespace dualym
