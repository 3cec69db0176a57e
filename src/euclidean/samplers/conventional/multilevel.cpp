#include "dualym/euclidean/samplers/conventional/multilevel.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "dualym/euclidean/samplers/observables.hpp"

namespace dualym::euclidean {
namespace {

constexpr int kFirstGuess = 8;
/// With the pair alone. With other loops there is a whole update for each sub-update, which takes most of the time.
constexpr int kSubUpdatesForAWholeOne = 24;
/// A pilot needs links that are near equilibrium.
constexpr std::int64_t kEarliestPilot = 20;

/// For a number of sub-updates that the user gave. A slab must be about as thick as the inverse of the deconfining
/// temperature, or its averages stay large. In the Wilson action's beta, these bounds on u are 2.1, 2.5 and 2.7.
int slab_thickness(double u, int time) {
  const int wanted = u < 0.449 ? 2 : (u < 0.507 ? 4 : (u < 0.533 ? 6 : 8));
  int best = 1;
  for (int thickness = 2; thickness <= time / 2; ++thickness) {
    if (time % thickness == 0 && std::abs(thickness - wanted) <= std::abs(best - wanted)) best = thickness;
  }
  return best;
}

/// Other charges gain from whole updates alone, so they get up to as much time as the sub-updates. A flux tube makes
/// each measurement dear.
int sub_updates_for_a_whole_one(const Charges& charges) {
  constexpr int kWithAFluxTube = 16;
  if (charges == Charges{.polyakov = charges.polyakov}) return kSubUpdatesForAWholeOne;
  return charges.flux_tube > 0 ? kWithAFluxTube : 1;
}

}  // namespace

LoopMethods::LoopMethods(const Model& model, const Method& method, double beta)
    : negative_weights(has_negative_weights(model, beta)),
      multilevel(!method.plain_loops() && model.charges.polyakov > 0 && !negative_weights),
      one_link_beta(!method.plain_loops() && is_uncut_wilson(model) && beta <= kMostOneLinkBeta ? beta : 0) {}

Multilevel::Multilevel(const SamplerSetup& setup, LinkField& field, LinkUpdate& update, const ChainKey& key)
    : field_(&field),
      update_(&update),
      key_(key),
      one_link_beta_(LoopMethods(setup.model, setup.method, setup.beta).one_link_beta),
      sub_updates_for_a_whole_one_(sub_updates_for_a_whole_one(setup.model.charges)),
      first_pilot_(std::max(setup.thermalization, kEarliestPilot) - 1),
      chosen_(setup.method.multilevel.has_value()),
      scheme_(setup.method.multilevel.value_or(SlabScheme{kFirstGuess})),
      outer_(setup.domain, *setup.team, field.kernels(), setup.model.charges.polyakov),
      inner_(outer_) {
  if (scheme_.thickness == 0)
    scheme_.thickness = slab_thickness(setup.expansion().a[1] / 2, setup.model.torus.extents[3]);
}

void Multilevel::start(std::int64_t sweep) {
  sweep_ = sweep;
  made_ = 0;
  pilot_.reset();
  votes_.clear();
  if (pilots(sweep)) start_pilot();
  begin(pilot_ ? pilot_->trial().value_or(scheme_) : scheme_);
}

// The frozen slices move from sweep to sweep, so that the sub-updates of one renew those of the next.
void Multilevel::begin(const SlabScheme& scheme) {
  running_ = scheme;
  slabs_ = {scheme.thickness, sweep_ % 2 == 0 ? 0 : scheme.thickness / 2};
  outer_.start(slabs_);
  outer_samples_ = inner_samples_ = 0;
}

// A reflection moves the slab's lines about as far as the heat bath does, for half the cost.
void Multilevel::update_within(const Slabs& slabs, int turn, LinkUpdate::Tally& tally) {
  constexpr int kHeatBathPeriod = 4;
  update_->within(slabs, turn % kHeatBathPeriod != 0, key_.branch(made_++), sweep_, tally);
}

bool Multilevel::sample(LinkUpdate::Tally& tally) {
  if (inner_samples_ == 0) update_within(slabs_, running_.inner_updates > 0 ? 0 : outer_samples_, tally);
  if (running_.inner_updates == 0) {
    outer_.add(TimeLinks(*field_, one_link_beta_));
    return true;
  }
  const Slabs thin{running_.inner_thickness, slabs_.offset % running_.inner_thickness};
  if (inner_samples_ == 0) inner_.start(thin);
  update_within(thin, ++inner_samples_, tally);
  inner_.add(TimeLinks(*field_, one_link_beta_));
  if (inner_samples_ < running_.inner_updates) return false;
  outer_.add(inner_);
  inner_samples_ = 0;
  return true;
}

void Multilevel::start_pilot() { pilot_.emplace(field_->domain().torus().extents[3], update_->cost_of_a_slice()); }

// One set of frozen links can mislead a pilot. So cheap ones are repeated on fresh links, and the median choice wins.
void Multilevel::hear_pilot(LinkUpdate::Tally& tally) {
  constexpr std::size_t kMostVotes = 7;
  constexpr int kCheap = 1000;  // sub-updates
  constexpr int kUpdatesBetween = 5;
  const bool goes_on = pilot_->hear(outer_.scatter());
  if (!pilot_->trial()) {
    votes_.push_back(pilot_->best());
    std::ranges::sort(votes_, {}, [](const SlabScheme& vote) { return std::pair{vote.thickness, vote.updates}; });
    pilot_.reset();
    if (votes_.size() < kMostVotes && made_ < kCheap) {
      for (int k = 0; k < kUpdatesBetween; ++k) update_->whole(key_.branch(made_++), sweep_, false, tally);
      start_pilot();
    }
  }
  running_ = pilot_ ? pilot_->trial().value_or(scheme_) : votes_[votes_.size() / 2];
  if (!goes_on) begin(SlabScheme(running_));
}

bool Multilevel::advance(LinkUpdate::Tally& tally) {
  if (!sample(tally) || ++outer_samples_ < running_.updates) return false;
  if (pilot_) {  // its own samples are dropped, as their number depends on their values
    hear_pilot(tally);
    return false;
  }
  if (pilots(sweep_)) {
    chosen_ = true;
    scheme_ = running_;
    const int cost = cost_of(scheme_, update_->cost_of_a_slice());
    whole_updates_ = sub_updates_for_a_whole_one_ == 1 ? cost : 1 + cost / sub_updates_for_a_whole_one_;
  }
  return true;
}

void Multilevel::save(State& state) const {
  state["sub_updates"] = {static_cast<double>(scheme_.updates)};
  for (const int number : {scheme_.thickness, scheme_.inner_updates, scheme_.inner_thickness, whole_updates_})
    state["slabs"].push_back(number);
  state["slabs"].push_back(chosen_ ? 1 : 0);
}

void Multilevel::restore(const State& state) {
  scheme_.updates = static_cast<int>(state.at("sub_updates").at(0));
  chosen_ = chosen_ || (state.contains("slabs") ? state.at("slabs").back() != 0 : scheme_.updates != kFirstGuess);
  if (!state.contains("slabs")) return;
  std::size_t k = 0;
  for (int* number : {&scheme_.thickness, &scheme_.inner_updates, &scheme_.inner_thickness, &whole_updates_})
    *number = static_cast<int>(state.at("slabs").at(k++));
}

}  // namespace dualym::euclidean
