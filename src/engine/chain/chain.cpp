#include "dualym/engine/chain/chain.hpp"

#include <algorithm>
#include <utility>

#include "dualym/engine/support/clock.hpp"

namespace dualym {
namespace {

Measurement only(const Measurement& whole, const std::vector<int>& columns) {
  Measurement part{.sign = whole.sign};
  for (const int column : columns) {
    part.values.push_back(whole.values[column]);
    if (!whole.corrections.empty()) part.corrections.push_back(whole.corrections[column]);
  }
  return part;
}

}  // namespace

Chain::Chain(const Algorithm& algorithm, ChainSetup setup, ChainRecord record, const Schema* kept)
    : setup_(std::move(setup)), record_(std::move(record)) {
  setup_.id = record_.id;
  setup_.definition = record_.definition;
  setup_.thermalization = record_.thermalization;
  sampler_ = algorithm.make_sampler(setup_);

  const Design design = algorithm.design(*setup_.model);
  const Family& family = design.family(record_.family);
  record_.revision = family.revision;
  record_.moves.proposed.resize(family.moves.size());
  record_.moves.accepted.resize(family.moves.size());
  measurement_.values.resize(family.schema.width());
  if (kept != nullptr && *kept != family.schema) kept_columns_ = family.schema.columns_of(*kept);
}

void Chain::advance() {
  const bool finished = sampler_->advance(record_.sweeps_done, record_.moves);
  if (record_.sweeps_done < record_.thermalization) {
    std::ranges::fill(record_.moves.proposed, 0);
    std::ranges::fill(record_.moves.accepted, 0);
  } else if (finished) {
    measure();
  }
  if (finished) ++record_.sweeps_done;
  count_a_step();
}

void Chain::measure() {
  sampler_->measure(measurement_);
  if (kept_columns_.empty()) {
    record_.bins.add(measurement_);
  } else {
    record_.bins.add(only(measurement_, kept_columns_));
  }
}

}  // namespace dualym
