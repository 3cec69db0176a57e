#include "dualym/engine/chain/chain.hpp"

#include <algorithm>
#include <utility>

namespace dualym {

Chain::Chain(const Algorithm& algorithm, SamplerSetup setup, ChainRecord record, const Schema* kept)
    : record_(std::move(record)) {
  setup.definition = record_.definition;
  sampler_ = algorithm.make(setup);
  const Design design = algorithm.design(setup.model);
  const Family& family = design.family(record_.family);
  record_.id = setup.id;
  record_.method = setup.method;
  record_.revision = family.revision;
  record_.moves.proposed.resize(family.moves.size());
  record_.moves.accepted.resize(family.moves.size());
  measurement_.values.resize(family.schema.width());
  if (kept != nullptr && *kept != family.schema) kept_columns_ = family.schema.columns_of(*kept);
}

void Chain::advance() {
  const bool finished = sampler_->advance(record_.sweeps_done, record_.moves);
  if (record_.sweeps_done < record_.method.thermalization) {
    std::ranges::fill(record_.moves.proposed, 0);
    std::ranges::fill(record_.moves.accepted, 0);
  } else if (finished) {
    sampler_->measure(measurement_);
    kept_ = {measurement_.sign, {}, {}};
    for (const int column : kept_columns_) {
      kept_.values.push_back(measurement_.values[column]);
      if (!measurement_.corrections.empty()) kept_.corrections.push_back(measurement_.corrections[column]);
    }
    record_.bins.add(kept_columns_.empty() ? measurement_ : kept_);
  }
  if (finished) ++record_.sweeps_done;
}

}  // namespace dualym
