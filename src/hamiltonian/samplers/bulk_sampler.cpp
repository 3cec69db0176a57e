#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <utility>

#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

/// In sweeps. It holds most of a move's after-effects.
constexpr int kFitBlock = 16;

Family family_of(const char* name, std::vector<Observable> observables) {
  return {
      .name = name, .schema = {std::move(observables)}, .moves = Sweep::move_names(), .state = {"noise", "estimator"}};
}

std::vector<Observable> scalars() {
  std::vector<Observable> all = local_observables({});
  all.resize(4);
  return all;
}

}  // namespace

Family BulkSampler::vacuum_family(const Model& model) {
  std::vector<Observable> all = local_observables(model);
  all.push_back(moment("foam_energy", "that of one foam, less the constant, with no control variate"));
  all.push_back(moment("foam_energy_square", "its square, less the noise of counting events"));
  if (model.flux_tube > 0 && !model.has_maps()) {
    all.push_back(electric_map(Lattice(model.shape)));
    all.back().role = Role::kIngredient;
  }
  if (model.gap) {
    all.push_back(moment("electric_sample", "K at some times"));
    all.push_back(moment("electric_product", "K at those, times K later on", {time_axis()}));
    all.push_back(moment("loops_sample", "Q, which counts the smallest loops, at those times"));
    all.push_back(moment("loops_product", "Q at those, times Q later on", {time_axis()}));
    all.push_back(moment("mixed_product", "K times Q, in both orders", {time_axis()}));
  }
  return family_of(kVacuum, all);
}

Family BulkSampler::warm_family() { return family_of(kWarm, scalars()); }

Family BulkSampler::field_family(const Model& model) {
  return family_of(kField, {scalars().front(), electric_map(Lattice(model.shape))});
}

BulkSampler::BulkSampler(const ChainSetup& setup, Schema schema)
    : FoamSampler(setup),
      schema_(std::move(schema)),
      census_(foam_.lattice),
      controls_(PlaquetteMove::kControls, 1 + foam_.top, kFitBlock) {}

bool BulkSampler::advance(std::int64_t sweep, MoveCounts& counts) {
  SerialRandom random = random_for(sweep);
  sweep_.whole(random, &controls_, counts);
  census_.take(foam_);
  std::vector<double> series = census_.spin_shares;
  series[0] = census_.all_events;
  for (double& value : series) value *= foam_.sign;
  controls_.finish_sweep(foam_.sign, series);
  return true;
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

void BulkSampler::write_correlator(std::vector<double>& values) {
  if (schema_.find("electric_product") == nullptr) return;
  const auto starts = static_cast<std::ptrdiff_t>(std::ceil(plan_.time / kCorrelatorStep));
  const Histories found = histories_of(foam_, kCorrelatorStep * setting_.unit(), starts + kCorrelatorTimes);
  const auto mean = [&](const std::vector<double>& history) {
    return std::accumulate(history.begin(), history.begin() + starts, 0.0) / static_cast<double>(starts);
  };
  const auto correlate = [&](const std::vector<double>& early, const std::vector<double>& late) {
    std::vector<double> products(kCorrelatorTimes);
    for (std::ptrdiff_t t = 0; t < starts; ++t) {
      for (int lag = 0; lag < kCorrelatorTimes; ++lag) products[lag] += early[t] * late[t + lag];
    }
    for (double& product : products) product /= static_cast<double>(starts);
    return products;
  };
  columns("electric_sample", values)[0] = mean(found.electric);
  columns("loops_sample", values)[0] = mean(found.loops);
  std::ranges::copy(correlate(found.electric, found.electric), columns("electric_product", values).begin());
  std::ranges::copy(correlate(found.loops, found.loops), columns("loops_product", values).begin());
  std::ranges::transform(correlate(found.electric, found.loops), correlate(found.loops, found.electric),
                         columns("mixed_product", values).begin(), [](double a, double b) { return (a + b) / 2; });
}

void BulkSampler::measure(Measurement& measurement) {
  measurement.sign = foam_.sign;
  write_linear(census_.all_events, census_.spin_shares, setting_.constant(model_.shape.plaquettes()),
               measurement.values);
  write_maps(measurement.values);
  write_fluctuations(measurement.values);
  write_correlator(measurement.values);

  std::vector<double> shifts(controls_.corrections().begin(), controls_.corrections().end());
  const double events = std::exchange(shifts[0], -std::accumulate(shifts.begin() + 1, shifts.end(), 0.0));
  measurement.corrections.assign(measurement.values.size(), 0);
  write_linear(events, shifts, 0, measurement.corrections);
}

State BulkSampler::save_state() const {
  State state;
  controls_.save(state);
  return state;
}

}  // namespace dualym::hamiltonian
