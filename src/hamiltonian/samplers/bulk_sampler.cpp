#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// In sweeps. It holds most of a move's after-effects.
constexpr int kFitBlock = 16;

const std::vector<std::string> kState{"noise", "estimator"};

/// electric, and energy if a potential rests on it.
std::vector<Observable> first_scalars(bool with_energy) {
  std::vector<Observable> all = scalar_observables();
  all.resize(with_energy ? 2 : 1);
  return all;
}

}  // namespace

Family BulkSampler::vacuum_family(const Model& model) {
  std::vector<Observable> all = local_observables(model);
  all.push_back(moment("foam_energy", "that of one foam, less the constant, with no control variate"));
  all.push_back(moment("foam_energy_square", "its square, less the noise of counting events"));
  all.push_back({kRunningSign, "the mean sign within a sweep, times its last", {}, Role::kIngredient});
  if (model.flux_tube > 0 && !model.has_maps()) {
    all.push_back(electric_map(model.lattice()));
    all.back().role = Role::kIngredient;
  }
  if (model.gap) std::ranges::copy(GapOperators::observables(model), std::back_inserter(all));
  if (OrderParameter::exists(model)) std::ranges::copy(OrderParameter::observables(), std::back_inserter(all));
  if (model.dispersion) std::ranges::copy(WaveCorrelators::observables(model), std::back_inserter(all));
  return family_of(kVacuum, all, kState);
}

Family BulkSampler::warm_family(const Model& model) {
  std::vector<Observable> all = scalar_observables();
  if (model.sector().has_a_string())
    std::ranges::copy(Persistence::observables(model, model.sector()), std::back_inserter(all));
  return family_of(kWarm, all, kState);
}

Family BulkSampler::warm_field_family(const Model& model) {
  std::vector<Observable> all = first_scalars(model.charges.has_value());
  if (const Sector sector = sector_of_the_field(model); sector.has_a_string())
    std::ranges::copy(Persistence::observables(model, sector), std::back_inserter(all));
  return family_of(kWarmField, all, kState);
}

Family BulkSampler::field_family(const Model& model) {
  std::vector<Observable> all = first_scalars(model.charges.has_value());
  all.push_back(electric_map(model.lattice()));
  return family_of(kField, all, kState);
}

Family BulkSampler::energy_family() { return family_of(kEnergy, first_scalars(true), kState); }

BulkSampler::BulkSampler(const ChainSetup& setup, Schema schema)
    : FoamSampler(setup),
      schema_(std::move(schema)),
      census_(foam_.lattice),
      controls_(PlaquetteMove::kControls, 1 + foam_.top + (foam_.lattice.has_factors ? 1 : 0), kFitBlock) {
  if (schema_.find(GapOperators::kMeans) != nullptr) gap_operators_.emplace(model_, setting_);
  if (schema_.find(WaveCorrelators::kMeans) != nullptr && setting_.is_ground_state()) waves_.emplace(model_, setting_);
  if (schema_.find(Persistence::kMeans) != nullptr) persistence_.emplace(model_.orbits_of(foam_.sector).of_links);
  if (schema_.find(OrderParameter::kSquare) != nullptr)
    order_parameter_.emplace(foam_, setting_.unit() * time_of_the_order_parameter(model_, setting_));
}

void BulkSampler::finish_pass(int /*number*/, SerialRandom& /*random*/) {
  census_.take(foam_);
  std::vector<double> series = census_.spin_shares;
  series[0] = census_.all_events;
  if (foam_.lattice.has_factors) series.push_back(census_.all_electric);
  for (double& value : series) value *= foam_.sign;
  controls_.finish_sweep(foam_.sign, series);
}

std::span<double> BulkSampler::columns(std::string_view name, std::vector<double>& values) const {
  return schema_.find(name) == nullptr ? std::span<double>() : schema_.columns(name).of(values);
}

// The mean of W is that of the events, over x times the period.
void BulkSampler::write_linear(double events, double electric, std::span<const double> spin_shares, double constant,
                               std::vector<double>& values) const {
  const auto links = static_cast<double>(foam_.lattice.links.size());
  const auto plaquettes = static_cast<double>(foam_.lattice.plaquettes.size());
  const double energy = setting_.unit() * (electric - events / foam_.period) + constant;
  std::ranges::fill(columns("electric", values), electric / links);
  std::ranges::fill(columns("energy", values), energy);
  std::ranges::fill(columns("energy_density", values), energy / plaquettes);
  std::ranges::fill(columns("plaquette", values),
                    foam_.magnetic_sign * events / (2 * foam_.x * foam_.period * plaquettes));
  if (const std::span shares = columns("spin_distribution", values); !shares.empty())
    std::ranges::transform(spin_shares, shares.begin(), [&](double count) { return count / links; });
}

// The links at spin 0 have no series of their own, as all the shares add up to a constant.
void BulkSampler::write_corrections(std::vector<double>& corrections) const {
  const double events = controls_.corrections().front();
  const std::span<const double> excited = controls_.corrections().subspan(1, foam_.top);
  std::vector<double> spin_shares{-std::accumulate(excited.begin(), excited.end(), 0.0)};
  spin_shares.insert(spin_shares.end(), excited.begin(), excited.end());
  const double electric = foam_.lattice.has_factors ? controls_.corrections().back() : electric_energy(spin_shares);
  write_linear(events, electric, spin_shares, 0, corrections);
}

void BulkSampler::write_maps(std::vector<double>& values) const {
  if (const std::span map = columns("electric_map", values); !map.empty())
    std::ranges::copy(census_.electric, map.begin());
  if (const std::span map = columns("plaquette_map", values); !map.empty())
    std::ranges::transform(census_.events, map.begin(),
                           [&](int events) { return foam_.magnetic_sign * events / (2 * foam_.x * foam_.period); });
}

// The variance of H is that of a foam's energy, less T^2 times its events.
void BulkSampler::write_fluctuations(std::vector<double>& values) const {
  const double energy = setting_.unit() * (census_.all_electric - census_.all_events / foam_.period);
  std::ranges::fill(columns("foam_energy", values), energy);
  std::ranges::fill(columns("foam_energy_square", values),
                    energy * energy - census_.all_events / (plan_.time * plan_.time));
}

void BulkSampler::measure(Measurement& measurement) {
  measurement.sign = foam_.sign;
  write_linear(census_.all_events, census_.all_electric, census_.spin_shares,
               setting_.constant(foam_.lattice.plaquette_count()), measurement.values);
  std::ranges::fill(columns(kRunningSign, measurement.values), foam_.sign * running_sign_);
  write_maps(measurement.values);
  write_fluctuations(measurement.values);
  if (gap_operators_) gap_operators_->measure(foam_, schema_, measurement.values);
  if (waves_) {
    waves_->measure(foam_, columns(WaveCorrelators::kMeans, measurement.values),
                    columns(WaveCorrelators::kProducts, measurement.values));
  }
  if (persistence_) {
    persistence_->measure(foam_, columns(Persistence::kMeans, measurement.values),
                          columns(Persistence::kProducts, measurement.values));
  }
  if (order_parameter_) {
    const auto [square, fourth] = order_parameter_->measure(foam_, census_.first_spins);
    columns(OrderParameter::kSquare, measurement.values).front() = square;
    columns(OrderParameter::kFourth, measurement.values).front() = fourth;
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
