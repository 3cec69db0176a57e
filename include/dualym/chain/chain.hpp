#pragma once

#include <memory>

#include "dualym/chain/sampler.hpp"
#include "dualym/statistics/bins.hpp"

namespace dualym {

/// All that is kept of a chain but its sites.
struct ChainRecord {
  ChainId id;
  std::int64_t sweeps_done = 0;  ///< thermalization included
  Bins bins;
  MoveCounts moves;  ///< in measured sweeps; refusals count from the start
  double cpu_seconds = 0;
  bool has_state = false;  ///< a checkpoint holds its sites and its memo
  std::vector<double> memo;
};

/// A sampler that thermalizes, then measures every sweep into its record.
class Chain {
 public:
  Chain(const SamplerSetup& setup, ChainRecord record);

  /// One sweep, or a part of a very long one.
  void advance();

  ChainRecord& record() { return record_; }
  Sampler& sampler() { return *sampler_; }

 private:
  std::int64_t thermalization_;
  std::unique_ptr<Sampler> sampler_;
  ChainRecord record_;
  Measurement measurement_;
};

}  // namespace dualym
