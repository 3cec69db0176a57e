#include "dualym/hamiltonian/space/observables.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "dualym/hamiltonian/space/momenta.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

Observable spin_distribution(const Model& model) {
  Axis spins{"j", {}};
  for (int two_j = 0; two_j <= model.highest_top; ++two_j) spins.labels.push_back(fmt::to_string(two_j / 2.0));
  // A rare spin comes on the links of a plaquette, and for a short time.
  return {.name = "spin_distribution",
          .meaning = "the share of links at each spin",
          .axes = {spins},
          .event = 0.1 / model.lattice().sites()};
}

Observable potential(const Model& model) {
  return {"potential",
          "the free energy with a pair at distance r, less that without",
          {distance_axis(model)},
          Role::kTabled};
}

Axis force_axis(const Model& model) { return Axis::counting("r", 2, model.polyakov); }

Observable shift(const std::string& name, const std::string& of, std::vector<Axis> axes = {}) {
  return {.name = name,
          .meaning = of + " less that at the highest cut-off that has a signal",
          .axes = std::move(axes),
          .role = Role::kTabled,
          .shift_of = of,
          .shift_along = "cutoff"};
}

std::vector<Observable> shifts(const Model& model) {
  std::vector<Observable> all{shift("truncation_shift", "energy_density"), shift("plaquette_shift", "plaquette")};
  if (model.polyakov > 1) all.push_back(shift("force_shift", "force", {force_axis(model)}));
  if (model.gap) all.push_back(shift("gap_shift", "gap"));
  return all;
}

void add_flux_tube(const Model& model, std::vector<Observable>& all) {
  const std::string condition = model.charges ? "" : fmt::format("R={}", model.flux_tube);
  all.push_back({.name = "flux_tube",
                 .meaning = "electric_map with a pair, less that without",
                 .axes = electric_map(model.lattice()).axes,
                 .condition = condition});
  all.push_back({.name = "flux_tube_total",
                 .meaning = "that, summed over the links",
                 .role = Role::kTabled,
                 .condition = condition});
}

void add_dispersion(const Model& model, std::vector<Observable>& all) {
  if (periods_of(model).cells() > 1)
    all.push_back({kDispersion, "the lowest excitation at each momentum", {momentum_axis(model)}, Role::kTabled});
  all.push_back({kSpectralGap, "the lowest excitation of all", {}, Role::kTabled});
}

}  // namespace

Observable electric_map(const Lattice& lattice) {
  Axis axis{"link", {}};
  for (int link = 0; link < std::ssize(lattice.links); ++link) axis.labels.push_back(lattice.link_label(link));
  return {"electric_map", "j (j + 1) of each link", {axis}};
}

Observable plaquette_map(const Lattice& lattice) {
  Axis axis{"plaquette", {}};
  for (int number = 0; number < std::ssize(lattice.plaquettes); ++number)
    axis.labels.push_back(lattice.plaquette_label(number));
  return {"plaquette_map", "tr U / 2 of each plaquette", {axis}};
}

std::vector<Observable> scalar_observables() {
  return {{"electric", "the mean of j (j + 1) over the links"},
          {"energy", "the mean of H"},
          {"energy_density", "that over the number of plaquettes"},
          {"plaquette", "the mean of tr U / 2"}};
}

std::vector<Observable> local_observables(const Model& model) {
  std::vector<Observable> all = scalar_observables();
  all.push_back(spin_distribution(model));
  if (model.has_maps()) {
    const Lattice& lattice = model.lattice();
    all.insert(all.end(), {electric_map(lattice), plaquette_map(lattice)});
  }
  return all;
}

double correlator_step(const Model& model) {
  constexpr double kUsualStep = 0.05;
  return std::stod(fmt::format("{:.1g}", kUsualStep / model.coefficients.energy_scale()));
}

Axis distance_axis(const Model& model) {
  if (model.charges) return {"r", {fmt::format("{:.6g}", distance_of_the_charges(model))}};
  return Axis::counting("r", 1, model.polyakov);
}

Axis momentum_axis(const Model& model) {
  Axis axis{"momentum", {}};
  for (const Momentum& momentum : listed_momenta(model))
    axis.labels.push_back(label_of(momentum, model.shape.dimensions));
  return axis;
}

Axis time_axis(const Model& model) {
  Axis axis{"time", {}};
  for (int k = 0; k < kCorrelatorTimes; ++k) axis.labels.push_back(fmt::format("{:.3g}", k * correlator_step(model)));
  return axis;
}

std::vector<Observable> further_results(const Model& model) {
  std::vector<Observable> all{
      {.name = "heat_capacity", .meaning = "the slope of the energy in T", .covariance = model.has_foams()}};
  if (model.polyakov > 0) {
    all.push_back(potential(model));
    all.push_back({"force", "V(r) - V(r - 1)", {force_axis(model)}, Role::kTabled});
  }
  if (model.flux_tube > 0) add_flux_tube(model, all);
  if (model.gap) {
    all.push_back(
        {.name = "gap",
         .meaning =
             "the lowest level with no momentum, which K reaches from the ground state; the true gap may be lower",
         .role = Role::kTabled});
    all.push_back({"electric_correlator", "the connected correlator of K in time", {time_axis(model)}});
  }
  if (model.several_cutoffs) std::ranges::copy(shifts(model), std::back_inserter(all));
  if (model.charges) {
    all.push_back(potential(model));
    add_flux_tube(model, all);
  }
  if (model.dispersion) add_dispersion(model, all);
  return all;
}

void define_shifts(const Model& model, FormulaSheet& sheet) {
  for (const Observable& one : shifts(model)) sheet.define(one.name, Formula::undefined(one.width()));
}

void define_potential(const Model& model, const Formula& values, FormulaSheet& sheet) {
  const Formula defined = sheet.define("potential", values);
  std::vector<Formula> forces;
  for (int r = 2; r <= model.polyakov; ++r) forces.push_back(defined[r - 1] - defined[r - 2]);
  sheet.define("force", Formula::list(forces));
}

}  // namespace dualym::hamiltonian
