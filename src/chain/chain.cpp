#include "dualym/chain/chain.hpp"

#include <utility>

#include "dualym/samplers/algorithms.hpp"

namespace dualym {

Chain::Chain(const SamplerSetup& setup, ChainRecord record)
    : thermalization_(setup.method.thermalization),
      sampler_(traits(setup.method.algorithm).make(setup)),
      record_(std::move(record)) {}

void Chain::advance() {
  const bool finished = sampler_->advance(record_.sweeps_done, record_.moves);
  if (record_.sweeps_done < thermalization_) {
    record_.moves = {.refused = record_.moves.refused};
  } else if (finished) {
    sampler_->measure(measurement_);
    record_.bins.add(measurement_);
  }
  if (finished) ++record_.sweeps_done;
}

}  // namespace dualym
