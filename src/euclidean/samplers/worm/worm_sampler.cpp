#include "dualym/euclidean/samplers/worm/worm_sampler.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numbers>
#include <utility>

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/euclidean/samplers/polyakov_map.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kTooFewTrips{
    "few-trips", "the worm has made only {trips} round trips to its far corner, so the error bars may be too small"};
constexpr std::int64_t kFewTrips = 100;

std::string state_name(int along) { return fmt::format("worm_{}", along); }

/// ln of the unit in which each orbit is measured. The lines have a whole trace each, and G has half.
Formula log_units(const Model& model, double beta) {
  const Displacements displacements(model.torus, 3);
  const double step = model.torus.extents[3] * rounded_log(sheet_weight(model, beta));
  std::vector<Formula> distances;
  for (int orbit = 1; orbit < displacements.count(); ++orbit) distances.emplace_back(displacements.distance(orbit));
  return Formula::list(distances) * step - 2 * std::numbers::ln2;
}

}  // namespace

Family WormSampler::with_worms(Family family) {
  family.moves.insert(family.moves.end(), {"worm", "round_trip"});
  family.state.emplace_back("worm_turn");
  for (int along = 0; along < 4; ++along) family.state.push_back(state_name(along));
  return family;
}

Family WormSampler::family(const Model& model) {
  Family family = with_worms(DualSummedSampler::family(model));
  family.name = kEnsemble;
  family.revision = 1;
  family.schema.observables.resize(1);
  family.schema.observables.push_back(
      {.name = "closed",
       .meaning = "the mean sign of the worm's closed steps, over the sign at the sweep's end",
       .per = "closed"});
  family.schema.observables.push_back(map_orbits(model, "open", "4 G / u^(L3 d) at d steps apart, times closed"));
  family.schema.observables.back().per = "closed";
  return family;
}

std::string WormSampler::vacuum_definition(const Model& model, double beta) {
  return definition_of(worms_for_classes(model, beta));
}

Ensemble WormSampler::ensemble(const Model& model, double beta, int axis_reach) {
  WormPlans plans = worms_for_classes(model, beta);
  plans[3] = measuring_worm(model, axis_reach);
  return {kEnsemble, kEnsemble, true, "a pair that moves", definition_of(plans)};
}

Formula WormSampler::correlator(const Model& model, double beta) {
  return Formula::mean(kEnsemble, "open") * exp(log_units(model, beta));
}

Formula WormSampler::log_correlator(const Model& model, double beta) {
  return Formula::log_mean(kEnsemble, "open") + log_units(model, beta);
}

void WormSampler::check(const Evidence& evidence, Findings& findings) {
  const std::int64_t trips = evidence.accepted("round_trip");
  if (trips >= kFewTrips || has_code(findings, rules::NO_DATA)) return;
  findings.push_back({kTooFewTrips, {{"trips", trips}}, kFewTrips / std::max(static_cast<double>(trips), 10.0)});
}

WormSampler::WormSampler(const SamplerSetup& setup)
    : DualSummedSampler(setup, setup.id.ensemble.starts_with(kWinding) ? PlaneRoles{} : kVacuumPlanes),
      measures_pairs_(setup.id.ensemble != kVacuum),
      twists_(dual_observables(setup.model).columns("twist_by_plane")) {
  for (const auto& [along, plan] : parse_worms(setup.definition, setup.model.torus))
    worms_.emplace_back(setup, foam_, plan);
}

bool WormSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  foam_.start_clock();
  for (; turn_ < worms_.size(); ++turn_) {
    if (!worms_[turn_].advance(sweep, counts)) return false;
  }
  if (!DualSummedSampler::advance(sweep, counts)) return false;
  turn_ = 0;
  return true;
}

// Planes with the same two extents have the same twist.
void WormSampler::average_like_planes(std::span<double> twists) const {
  const Coord& extents = foam_.spins.torus().extents;
  const auto shape = [&](int plane) {
    return std::pair<int, int>(std::minmax(extents[kPlanes[plane][0]], extents[kPlanes[plane][1]]));
  };
  std::map<std::pair<int, int>, RatioSum> sums;
  for (int plane = 0; plane < 6; ++plane) sums[shape(plane)] += {twists[plane], 1};
  for (int plane = 0; plane < 6; ++plane) twists[plane] = sums[shape(plane)].ratio();
}

void WormSampler::measure(Measurement& measurement) {
  if (!measures_pairs_) {
    DualSummedSampler::measure(measurement);
    return average_like_planes(twists_.of(measurement.values));
  }
  // The bins weight each value with the sign at the sweep's end, so that is divided out here.
  measurement.sign = foam_.census.sign();
  measurement.values[kWatchedColumn] = foam_.census.mean_spin();
  const Worm& worm = worms_.back();
  for (int entry = 0; entry + 1 < std::ssize(measurement.values); ++entry)
    measurement.values[1 + entry] = measurement.sign * worm.visits(entry > 0 && worm.winds() ? worm.farthest() : entry);
}

State WormSampler::save_state() const {
  State state = DualSummedSampler::save_state();
  state["worm_turn"] = {static_cast<double>(turn_)};
  for (const Worm& worm : worms_) state[state_name(worm.along())] = worm.save();
  return state;
}

void WormSampler::restore(const State& state) {
  DualSummedSampler::restore(state);
  turn_ = static_cast<std::size_t>(state.at("worm_turn").at(0));
  for (Worm& worm : worms_) worm.restore(state.at(state_name(worm.along())));
}

}  // namespace dualym::euclidean
