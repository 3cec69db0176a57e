#include "dualym/hamiltonian/exact/exact_results.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cmath>
#include <cstddef>
#include <vector>

#include "dualym/engine/chain/run.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// Any entries that were not found are undefined.
Formula constants(std::vector<double> values, std::size_t entries) {
  values.resize(entries, kUndefined);
  return Formula::list({values.begin(), values.end()});
}

/// The spins above this cut-off have no share.
Formula spin_shares(const Model& model, std::vector<double> shares) {
  if (!shares.empty()) shares.resize(model.highest_top + 1);
  return constants(shares, model.highest_top + 1);
}

void define_local_values(const Model& model, const Lattice& lattice, const ExactValues& values, FormulaSheet& sheet) {
  const std::vector<double>& map = values.spins.electric_map;
  sheet.define("electric", map.empty() ? kUndefined : electric_mean(lattice, map));
  sheet.define("energy", values.energy);
  sheet.define("energy_density", values.energy / lattice.plaquette_count());
  sheet.define("plaquette", values.plaquette);
  sheet.define("spin_distribution", spin_shares(model, values.spins.distribution));
  sheet.define("electric_map", constants(map, lattice.links.size()));
  sheet.define("plaquette_map", constants(values.plaquette_map, model.has_maps() ? lattice.plaquettes.size() : 0));
  sheet.define("heat_capacity", values.heat_capacity);
  sheet.define("free_energy", values.free_energy);
  sheet.define("gap", values.gap);
  sheet.define("electric_correlator", constants(values.correlator, model.gap ? kCorrelatorTimes : 0));
}

void define_pairs(const Model& model, const Solution& solution, FormulaSheet& sheet) {
  const auto at = [&](int distance) {
    const auto found = solution.by_distance.find(distance);
    return found == solution.by_distance.end() ? ExactValues{} : found->second;
  };
  const ExactValues without = at(model.charges ? kNoCharges : kOwnSector);
  std::vector<double> potential;
  for (const int distance : distances_of_the_potential(model))
    potential.push_back(at(distance).free_energy - without.free_energy);
  define_potential(model, constants(potential, potential.size()), sheet);
  if (!other_side_of_the_tube(model)) return;
  const auto field = [&](const ExactValues& values) {
    return constants(values.spins.electric_map, model.lattice().links.size());
  };
  const ExactValues with = at(model.charges ? kOwnSector : model.flux_tube);
  sheet.define("flux_tube_total", sum(sheet.define("flux_tube", field(with) - field(without))));
}

std::string momentum_along(int mu) { return fmt::format("level_momentum_{}", kDirections[mu]); }

std::vector<int> directions_with_momenta(const Model& model) {
  std::vector<int> directions{0, 1, 2};
  std::erase_if(directions, [periods = periods_of(model)](int mu) { return periods.extents[mu] == 1; });
  return directions;
}

void add_levels(const Model& model, std::vector<Observable>& all) {
  const Axis axis = Axis::counting("level", 0, model.levels - 1);
  all.push_back({"levels", "the lowest energies, each as often as it occurs", {axis}, Role::kTabled});
  for (const int mu : directions_with_momenta(model))
    all.push_back({momentum_along(mu), "a level's momentum, in units of 2 pi over the extent", {axis}, Role::kTabled});
}

void define_levels(const Model& model, const std::vector<LowLevels::Level>& lowest, FormulaSheet& sheet) {
  const auto define = [&](const std::string& name, auto value_of) {
    std::vector<double> values(lowest.size());
    std::ranges::transform(lowest, values.begin(), value_of);
    sheet.define(name, constants(values, model.levels));
  };
  define("levels", &LowLevels::Level::level);
  for (const int mu : directions_with_momenta(model))
    define(momentum_along(mu), [&](const LowLevels::Level& one) { return one.momentum[mu]; });
}

void define_lowest_by_momentum(const Model& model, const std::map<Momentum, double>& found, FormulaSheet& sheet) {
  std::vector<double> levels;
  double least = kUndefined;
  for (const Momentum& momentum : listed_momenta(model)) {
    levels.push_back(found.contains(momentum) ? found.at(momentum) : kUndefined);
    least = std::fmin(least, levels.back());
  }
  sheet.define(kDispersion, constants(levels, levels.size()));
  sheet.define(kSpectralGap, least);
}

/// A checksum of its sites, which is the same however they were written.
std::string condition_of_the_region(const Model& model) {
  boost::crc_32_type crc;
  for (const bool is_inside : sites_of(model.region, model.lattice())) crc.process_byte(is_inside ? 1 : 0);
  return fmt::format("region={:08x}", crc.checksum());
}

void add_entropies(const Model& model, std::vector<Observable>& all) {
  const auto add = [&](const char* name, const char* meaning) {
    all.push_back(
        {.name = name, .meaning = meaning, .role = Role::kTabled, .condition = condition_of_the_region(model)});
  };
  add("entanglement_entropy",
      "von Neumann's, of the region, in nats; both sides keep the spins of the links that are cut");
  add("renyi_entropy", "the same for Renyi's second");
  add("extended_entropy", "entanglement_entropy, plus the mean of ln(2j + 1) for each link that is cut");
}

void define_entropies(const Entropies& entropies, FormulaSheet& sheet) {
  sheet.define("entanglement_entropy", entropies.von_neumann);
  sheet.define("renyi_entropy", entropies.renyi);
  sheet.define("extended_entropy", entropies.extended);
}

void add_evolution(const Model& model, std::vector<Observable>& all) {
  Axis times{"real_time", {}};
  for (const double time : model.times) times.labels.push_back(fmt::to_string(time));
  const std::string start = model.quench_from ? fmt::format("from={}", *model.quench_from) : "";
  const auto add = [&](const char* name, const char* meaning) -> Observable& {
    return all.emplace_back(
        Observable{.name = name, .meaning = meaning, .axes = {times}, .role = Role::kTabled, .condition = start});
  };
  add("electric_evolution", "electric, after a quench");
  add("plaquette_evolution", "plaquette, after a quench");
  add("return_probability", "the square of the state's overlap with its start");
  if (!model.region.empty())
    add("entropy_evolution", "entanglement_entropy, after a quench").condition += condition_of_the_region(model);
  if (!model.has_maps()) return;
  Observable& map = add("electric_map_evolution", "electric_map, after a quench");
  map.axes.push_back(electric_map(model.lattice()).axes.front());
  map.role = Role::kResult;
}

void define_evolution(const Model& model, const Evolution& evolution, FormulaSheet& sheet) {
  const std::size_t times = model.times.size();
  sheet.define("electric_evolution", constants(evolution.electric, times));
  sheet.define("plaquette_evolution", constants(evolution.plaquette, times));
  sheet.define("return_probability", constants(evolution.return_probability, times));
  if (!model.region.empty()) sheet.define("entropy_evolution", constants(evolution.entropy, times));
  if (model.has_maps())
    sheet.define("electric_map_evolution", constants(evolution.electric_maps, times * model.lattice().links.size()));
}

}  // namespace

Design exact_design(const Model& model) {
  Design design{{{.name = kVacuum, .schema = {{{"nothing", "is sampled", {}, Role::kIngredient}}}}},
                local_observables(model)};
  std::vector<Observable>& all = design.derived;
  all.push_back({"free_energy", "-T ln Tr exp(-H / T)"});
  std::ranges::copy(further_results(model), std::back_inserter(all));
  all.push_back({kSign, "is 1, as nothing is sampled", {}, Role::kDiagnostic});
  all.push_back({kStates, "of the sector", {}, Role::kDiagnostic});
  if (model.levels > 0) add_levels(model, all);
  if (!model.region.empty()) add_entropies(model, all);
  if (!model.times.empty()) add_evolution(model, all);
  return design;
}

std::string exact_formulas(const Model& model, const Solution& solution) {
  FormulaSheet sheet;
  const ExactValues& own = solution.by_distance.at(kOwnSector);
  define_local_values(model, model.lattice(), own, sheet);
  sheet.define(kSign, 1);
  sheet.define(kStates, solution.states);
  define_shifts(model, sheet);
  define_pairs(model, solution, sheet);
  if (model.levels > 0) define_levels(model, solution.levels.lowest, sheet);
  if (model.dispersion) define_lowest_by_momentum(model, solution.levels.dispersion, sheet);
  if (!model.region.empty()) define_entropies(own.entropies, sheet);
  if (!model.times.empty()) define_evolution(model, solution.evolution, sheet);
  return sheet.text();
}

}  // namespace dualym::hamiltonian
