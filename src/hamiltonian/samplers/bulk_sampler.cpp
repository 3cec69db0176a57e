#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

/// In sweeps. It holds most of a move's after-effects.
constexpr int kFitBlock = 16;

const std::vector<std::string> kState{"noise", "estimator"};

std::vector<Observable> scalars() {
  std::vector<Observable> all = local_observables({.shape = {2, {2, 2, 1}}});
  all.resize(4);
  return all;
}

}  // namespace

Family BulkSampler::vacuum_family(const Model& model) {
  std::vector<Observable> all = local_observables(model);
  all.push_back(moment("foam_energy", "that of one foam, less the constant, with no control variate"));
  all.push_back(moment("foam_energy_square", "its square, less the noise of counting events"));
  if (model.flux_tube > 0 && !model.has_maps()) {
    all.push_back(electric_map(model.lattice()));
    all.back().role = Role::kIngredient;
  }
  if (model.gap) std::ranges::copy(GapOperators::observables(model), std::back_inserter(all));
  return family_of(kVacuum, all, kState);
}

Family BulkSampler::warm_family(const Model& model) {
  std::vector<Observable> all = scalars();
  if (model.sector.has_a_string())
    std::ranges::copy(Persistence::observables(model.lattice(), model.sector), std::back_inserter(all));
  return family_of(kWarm, all, kState);
}

Family BulkSampler::warm_field_family(const Model& model) {
  std::vector<Observable> all = Persistence::observables(model.lattice(), model.sector_of_the_field());
  all.insert(all.begin(), scalars().front());
  return family_of(kWarmField, all, kState);
}

Family BulkSampler::field_family(const Model& model) {
  return family_of(kField, {scalars().front(), electric_map(model.lattice())}, kState);
}

BulkSampler::BulkSampler(const ChainSetup& setup, Schema schema)
    : FoamSampler(setup),
      schema_(std::move(schema)),
      census_(foam_.lattice),
      controls_(PlaquetteMove::kControls, 1 + foam_.top, kFitBlock) {
  if (schema_.find(GapOperators::kMeans) != nullptr) gap_operators_.emplace(model_, foam_.lattice);
  if (schema_.find(Persistence::kMeans) != nullptr) persistence_.emplace(foam_);
}

void BulkSampler::finish_pass(int /*number*/, SerialRandom& /*random*/) {
  census_.take(foam_);
  std::vector<double> series = census_.spin_shares;
  series[0] = census_.all_events;
  for (double& value : series) value *= foam_.sign;
  controls_.finish_sweep(foam_.sign, series);
}

std::span<double> BulkSampler::columns(std::string_view name, std::vector<double>& values) const {
  return schema_.find(name) == nullptr ? std::span<double>() : schema_.columns(name).of(values);
}

// The mean of W is that of the events, over x times the period.
void BulkSampler::write_linear(double events, std::span<const double> spin_shares, double constant,
                               std::vector<double>& values) const {
  const auto links = static_cast<double>(foam_.lattice.links.size());
  const auto plaquettes = static_cast<double>(foam_.lattice.plaquettes.size());
  const double electric = electric_energy(spin_shares);
  const double energy = setting_.unit() * (electric - events / foam_.period) + constant;
  std::ranges::fill(columns("electric", values), electric / links);
  std::ranges::fill(columns("energy", values), energy);
  std::ranges::fill(columns("energy_density", values), energy / plaquettes);
  std::ranges::fill(columns("plaquette", values), events / (2 * foam_.x * foam_.period * plaquettes));
  if (const std::span shares = columns("spin_distribution", values); !shares.empty())
    std::ranges::transform(spin_shares, shares.begin(), [&](double count) { return count / links; });
}

// The links at spin 0 have no series of their own, as all the shares add up to a constant.
void BulkSampler::write_corrections(std::vector<double>& corrections) const {
  const double events = controls_.corrections().front();
  const std::span<const double> excited = controls_.corrections().subspan(1);
  std::vector<double> spin_shares{-std::accumulate(excited.begin(), excited.end(), 0.0)};
  spin_shares.insert(spin_shares.end(), excited.begin(), excited.end());
  write_linear(events, spin_shares, 0, corrections);
}

void BulkSampler::write_maps(std::vector<double>& values) const {
  if (const std::span map = columns("electric_map", values); !map.empty())
    std::ranges::copy(census_.electric, map.begin());
  if (const std::span map = columns("plaquette_map", values); !map.empty())
    std::ranges::transform(census_.events, map.begin(),
                           [&](int events) { return events / (2 * foam_.x * foam_.period); });
}

// The variance of H is that of a foam's energy, less T^2 times its events.
void BulkSampler::write_fluctuations(std::vector<double>& values) const {
  const double energy = setting_.unit() * (electric_energy(census_.spin_shares) - census_.all_events / foam_.period);
  std::ranges::fill(columns("foam_energy", values), energy);
  std::ranges::fill(columns("foam_energy_square", values),
                    energy * energy - census_.all_events / (plan_.time * plan_.time));
}

void BulkSampler::measure(Measurement& measurement) {
  measurement.sign = foam_.sign;
  write_linear(census_.all_events, census_.spin_shares, setting_.constant(model_.shape.plaquettes()),
               measurement.values);
  write_maps(measurement.values);
  write_fluctuations(measurement.values);
  if (gap_operators_) {
    gap_operators_->measure(foam_, setting_.unit(), columns(GapOperators::kMeans, measurement.values),
                            columns(GapOperators::kProducts, measurement.values));
  }

  if (persistence_) {
    persistence_->measure(foam_, columns(Persistence::kMeans, measurement.values),
                          columns(Persistence::kProducts, measurement.values));
  }
  measurement.corrections.assign(measurement.values.size(), 0);
  write_corrections(measurement.corrections);
}

State BulkSampler::save_state() const {
  State state = FoamSampler::save_state();
  controls_.save(state);
  return state;
}

void BulkSampler::restore(const State& state) {
  FoamSampler::restore(state);
  controls_.restore(state);
}

}  // namespace dualym::hamiltonian
