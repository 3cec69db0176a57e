#include "dualym/hamiltonian/samplers/pair_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <stdexcept>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

/// Of the passes, every one in this many reaches further out.
constexpr int kWiderPeriod = 3;
/// The passes of a sweep update about this many times the lattice's plaquettes.
constexpr double kVisits = 3;

Rung rung_of(const Model& model, const EnsemblePlan& plan) {
  for (const Rung& rung : rungs_of(model)) {
    if (rung.distance == plan.distance && rung.missing == plan.missing) return rung;
  }
  throw std::runtime_error("an ensemble's definition is malformed");
}

}  // namespace

Family PairSampler::family() {
  const Observable bridge{.name = "bridge",
                          .meaning =
                              "the root of the ratio of weights with the next rung and with the last, times norm; "
                              "1 where there is none",
                          .axes = {{"way", {"further", "nearer"}}},
                          .per = "norm"};
  const Observable norm{
      .name = "norm", .meaning = "the mean sign of a sweep's passes, over the sign at its end", .per = "norm"};
  return family_of(kFamily, {scalar_observables().front(), bridge, norm}, {"sums"});
}

Formula PairSampler::log_ratio(const std::string& shorter, const std::string& longer) {
  return Formula::log_mean(shorter, "bridge")[kFurther] - Formula::log_mean(longer, "bridge")[kNearer];
}

std::array<bool, 2> PairSampler::has_ways(const Model& model, const EnsemblePlan& plan) {
  const Rung rung = rung_of(model, plan);
  return {rung.further.has_value(), rung.nearer.has_value()};
}

PairSampler::PairSampler(const ChainSetup& setup)
    : FoamSampler(setup), thermalization_(setup.thermalization), redraw_(foam_), census_(foam_.lattice) {
  const Lattice& lattice = foam_.lattice;
  const Rung rung = rung_of(model_, plan_);
  steps_ = {rung.further, rung.nearer};
  std::vector<int> sites;
  for (const std::optional<FluxStep>& step : steps_) {
    if (step) sites.insert(sites.end(), {lattice.links[step->link].from, lattice.links[step->link].to});
  }
  touching_ = lattice.plaquettes_at(sites);
  near_ = lattice.plaquettes_at(lattice.corners_of(touching_));
  const std::size_t in_a_period = (kWiderPeriod - 1) * touching_.size() + near_.size();
  near_passes_ = kWiderPeriod * static_cast<int>(std::ceil(kVisits * static_cast<double>(lattice.plaquettes.size()) /
                                                           static_cast<double>(in_a_period)));
}

double PairSampler::shift_ratio(const FluxStep& step, SerialRandom& random) {
  redraw_.start_shift();
  redraw_.add_link(step.link);
  for (const Charge& change : step.changes) redraw_.change_charge(change);
  const double electric = redraw_.electric_ratio();
  return electric > 0 ? electric * redraw_.trace_ratio(random) : 0;
}

void PairSampler::add_bridges(SerialRandom& random) {
  for (const Way way : {kFurther, kNearer}) {
    const std::optional<FluxStep>& step = steps_[way];
    const double ratio = step ? shift_ratio(*step, random) : 1;
    const int sign = way == kNearer && ratio < 0 ? -foam_.sign : foam_.sign;
    bridges_[way] += sign * std::sqrt(std::abs(ratio));
  }
  signs_ += foam_.sign;
}

Sweep::Pass PairSampler::pass(int number) {
  if (number == 0) return sweep_.whole(nullptr);
  return {.plaquettes = number % kWiderPeriod == 0 ? near_ : touching_};
}

void PairSampler::finish_pass(int number, SerialRandom& random) {
  if (number > 0) return add_bridges(random);
  bridges_ = {};
  signs_ = 0;
}

State PairSampler::save_state() const {
  State state = FoamSampler::save_state();
  state["sums"] = {bridges_[kFurther], bridges_[kNearer], signs_};
  return state;
}

void PairSampler::restore(const State& state) {
  FoamSampler::restore(state);
  if (!state.contains("sums")) return;
  const std::vector<double>& sums = state.at("sums");
  bridges_ = {sums.at(0), sums.at(1)};
  signs_ = sums.at(2);
}

// The bins weight each value with the sign at the sweep's end, so that is divided out here.
void PairSampler::measure(Measurement& measurement) {
  census_.take(foam_);
  const double scale = 1.0 / (foam_.sign * near_passes_);
  measurement.sign = foam_.sign;
  measurement.values = {census_.all_electric / static_cast<double>(census_.electric.size()), scale * bridges_[kFurther],
                        scale * bridges_[kNearer], scale * signs_};
}

}  // namespace dualym::hamiltonian
