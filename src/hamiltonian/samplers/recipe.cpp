#include "dualym/hamiltonian/samplers/recipe.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/order_parameter.hpp"
#include "dualym/hamiltonian/samplers/pair_sampler.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/samplers/spectrum/bounds.hpp"
#include "dualym/hamiltonian/samplers/spectrum/dispersion.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

class RecipeWriter {
 public:
  RecipeWriter(const Model& model, const Setting& setting, const Times& times)
      : model_(model), setting_(setting), times_(times) {}

  Recipe write() && {
    add(kVacuum, kVacuum, model_.charges ? "the two charges" : "no charges", {times_[kOfTheVacuum]});
    define_heat_capacity();
    define_thermal_excess();
    if (model_.sector().has_a_string()) define_persistence(kPersistence, kWarmEnsembles.front());
    if (model_.polyakov > 0 || model_.charges) define_potentials();
    if (const std::optional<int> distance = other_side_of_the_tube(model_)) {
      add_the_field(*distance);
      define_flux_tube();
    }
    if (OrderParameter::exists(model_)) sheet_.define(OrderParameter::kCumulant, OrderParameter::formula());
    if (model_.gap) define_gap(model_, setting_, sheet_);
    if (model_.dispersion) define_dispersion(model_, setting_, sheet_);
    define_shifts(model_, sheet_);
    recipe_.formulas = sheet_.text();
    return std::move(recipe_);
  }

 private:
  void add(const std::string& name, const std::string& family, const std::string& meaning, const EnsemblePlan& plan) {
    recipe_.ensembles.push_back({name, family, !is_positive(plan), meaning, plan.text()});
  }

  void define_heat_capacity() {
    const Formula energy = Formula::mean(kVacuum, "foam_energy");
    const Formula variance = Formula::mean(kVacuum, "foam_energy_square") - energy * energy;
    sheet_.define("heat_capacity",
                  setting_.is_ground_state() ? kUndefined : variance / (setting_.temperature * setting_.temperature));
  }

  void define_thermal_excess() {
    std::vector<Formula> excesses;
    double time = times_[kOfTheVacuum];
    for (const std::string& warm : kWarmEnsembles) {
      time /= 2;
      if (!setting_.is_ground_state()) continue;
      add(warm, BulkSampler::kWarm,
          fmt::format("the same at T = {:.3g}, to find what is left of excited states", 1 / time), {time});
      for (const std::string& name : kWarmObservables)
        excesses.push_back(Formula::mean(warm, name) - Formula::mean(kVacuum, name));
    }
    sheet_.define("thermal_excess", excesses.empty()
                                        ? Formula::undefined(kWarmEnsembles.size() * kWarmObservables.size())
                                        : Formula::list(excesses));
  }

  void define_persistence(const std::string& name, const std::string& warm) {
    sheet_.define(name, setting_.is_ground_state() ? Persistence::formula(warm)
                                                   : Formula::undefined(Persistence::result(name, "").width()));
  }

  [[nodiscard]] std::string meaning_of(const Rung& rung, bool warm) const {
    std::string meaning = model_.charges ? "the two charges" : fmt::format("a pair at distance {}", rung.distance);
    if (rung.missing > 0) meaning += fmt::format(", less the last {} steps of its flux", rung.missing);
    if (!model_.charges && rung.distance == kOwnSector) meaning = "the ladder's first rung, with no charges";
    return meaning + (warm ? ", at twice the temperature" : "");
  }

  void add_rungs(const std::string& family, double time, bool warm) {
    for (const Rung& rung : rungs_at(model_, setting_))
      add(ensemble_of(rung, warm), family, meaning_of(rung, warm),
          {.time = time, .distance = rung.distance, .missing = rung.missing});
  }

  Formula ratios_of_traces(double time, bool warm) {
    add_rungs(PairSampler::kFamily, time, warm);
    const std::vector<Rung> rungs = rungs_of(model_);
    std::vector<Formula> potentials;
    Formula height = 0;
    for (std::size_t k = 1; k < rungs.size(); ++k) {
      if (!rungs[k].nearer) continue;
      const std::string name = ensemble_of(rungs[k], warm);
      const Formula step = PairSampler::log_ratio(ensemble_of(rungs[k - 1], warm), name) / -time;
      height = sheet_.define(name, rungs[k - 1].nearer ? height + step : step);
      if (rungs[k].missing == 0) potentials.push_back(height);
    }
    return Formula::list(potentials);
  }

  Formula differences_of_energies(double time, bool warm) {
    add_rungs(BulkSampler::kEnergy, time, warm);
    const auto energy_at = [&](int distance) { return Formula::mean(ensemble_of({distance}, warm), "energy"); };
    std::vector<Formula> potentials;
    for (const int distance : distances_of_the_potential(model_))
      potentials.push_back(energy_at(distance) - energy_at(kOwnSector));
    return Formula::list(potentials);
  }

  void define_potentials() {
    const bool by_energy = takes_energies(model_, setting_);
    const auto potentials = [&](double time, bool warm) {
      return by_energy ? differences_of_energies(time, warm) : ratios_of_traces(time, warm);
    };
    const bool has_rungs = !rungs_at(model_, setting_).empty();
    const double time = times_[kOfTheLadder];
    const Formula potential = has_rungs
                                  ? potentials(time, false)
                                  : Formula::mean(kVacuum, "energy") - Formula::mean(BulkSampler::kField, "energy");
    define_potential(model_, potential, sheet_);
    sheet_.define("potential_excess", has_rungs && setting_.is_ground_state()
                                          ? potential - potentials(time / 2, true)
                                          : Formula::undefined(distances_of_the_potential(model_).size()));
  }

  void add_the_field(int distance) {
    const double time = times_[kOfTheField];
    add(BulkSampler::kField, BulkSampler::kField,
        model_.charges ? "the field with no charges" : "the field of the pair", {time, distance});
    if (setting_.is_ground_state())
      add(BulkSampler::kWarmField, BulkSampler::kWarmField, "the same at twice the temperature", {time / 2, distance});
    if (sector_at(model_, distance).has_a_string()) define_persistence(kPersistenceOfTheField, BulkSampler::kWarmField);
    if (!model_.charges) return;
    const Formula excess =
        Formula::mean(BulkSampler::kWarmField, "energy") - Formula::mean(BulkSampler::kField, "energy");
    sheet_.define(kExcessWithoutCharges, setting_.is_ground_state() ? excess : kUndefined);
  }

  // The mean over the links has control variates, which the map lacks.
  void define_flux_tube() {
    const char* with = model_.charges ? kVacuum : BulkSampler::kField;
    const char* without = model_.charges ? BulkSampler::kField : kVacuum;
    const auto difference = [&](const char* name) { return Formula::mean(with, name) - Formula::mean(without, name); };
    const Lattice& lattice = model_.lattice();
    const Formula map = sheet_.define("flux_tube", difference("electric_map"));
    sheet_.define("flux_tube_total", lattice.has_factors ? sum(map) : difference("electric") * lattice.link_count());
  }

  /// With planar loops of spin 1/2, every trace is positive. At level 2, a site lacks some ways to join them.
  [[nodiscard]] bool is_positive(const EnsemblePlan& plan) const {
    const bool is_planar =
        !model_.graph && model_.shape.dimensions == 2 && model_.level != 2 && setting_.magnetic_sign() > 0;
    const Sector sector = sector_at(model_, plan.distance, plan.missing);
    return is_planar && setting_.top == 1 && sector.charges.empty() && (sector.windings == 0 || model_.is_plain());
  }

  const Model& model_;
  const Setting& setting_;
  Times times_;
  Recipe recipe_{.ensembles = {}};
  FormulaSheet sheet_;
};

}  // namespace

std::vector<Rung> rungs_at(const Model& model, const Setting& setting) {
  if (!model.charges && model.polyakov == 0) return {};
  if (!takes_energies(model, setting)) return rungs_of(model);
  std::vector<Rung> pairs;
  for (int distance = 0; distance <= model.polyakov && !model.charges; ++distance) pairs.push_back({distance});
  return pairs;
}

std::string ensemble_of(const Rung& rung, bool warm) { return (warm ? "warm-" : "") + rung.name(); }

Design sampled_design(const Model& model) {
  Design design{{BulkSampler::vacuum_family(model), BulkSampler::warm_family(model)}, further_results(model)};
  design.derived.push_back({"thermal_excess",
                            "for the ground state: a mean at a multiple of its temperature, less its own",
                            {{"factor", {"2", "4"}}, {"of", {kWarmObservables.begin(), kWarmObservables.end()}}},
                            Role::kDiagnostic});
  if (model.polyakov > 0 || model.charges) {
    design.families.push_back(PairSampler::family());
    if (model.charge_spin > 1 && !model.charges) design.families.push_back(BulkSampler::energy_family());
    design.derived.push_back({"potential_excess",
                              "for the ground state: the potential, less that at twice its temperature",
                              {distance_axis(model)},
                              Role::kDiagnostic});
  }
  if (model.sector().has_a_string()) design.derived.push_back(Persistence::result(kPersistence, "the string"));
  if (other_side_of_the_tube(model)) {
    design.families.insert(design.families.end(),
                           {BulkSampler::field_family(model), BulkSampler::warm_field_family(model)});
    if (sector_of_the_field(model).has_a_string())
      design.derived.push_back(Persistence::result(kPersistenceOfTheField, "the flux tube"));
  }
  if (model.charges) {
    design.derived.push_back({kExcessWithoutCharges,
                              "for the ground state with no charges: the energy at twice its temperature, less its own",
                              {},
                              Role::kDiagnostic});
  }
  if (OrderParameter::exists(model)) design.derived.push_back(OrderParameter::result());
  if (model.gap) std::ranges::copy(gap_diagnostics(model), std::back_inserter(design.derived));
  if (model.dispersion) std::ranges::copy(further_results_of_the_dispersion(model), std::back_inserter(design.derived));
  return design;
}

Recipe sampled_recipe(const Model& model, const Setting& setting, const Times& times) {
  return RecipeWriter(model, setting, times).write();
}

}  // namespace dualym::hamiltonian
