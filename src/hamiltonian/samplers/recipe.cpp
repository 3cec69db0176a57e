#include "dualym/hamiltonian/samplers/recipe.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/samplers/bulk_sampler.hpp"
#include "dualym/hamiltonian/samplers/gap.hpp"
#include "dualym/hamiltonian/samplers/pair_sampler.hpp"
#include "dualym/hamiltonian/samplers/persistence.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

Formula undefined(std::size_t entries) { return Formula::list(std::vector<Formula>(entries, kUndefined)); }

class RecipeWriter {
 public:
  RecipeWriter(const Model& model, const Setting& setting, const Times& times)
      : model_(model), setting_(setting), times_(times) {}

  Recipe write() && {
    add(kVacuum, kVacuum, model_.sector.charges ? "the two charges" : "no charges", {times_[kOfTheVacuum]});
    define_heat_capacity();
    define_thermal_excess();
    if (model_.sector.has_a_string()) define_persistence(kPersistence, kWarmEnsembles.front());
    if (model_.polyakov > 0) define_potentials();
    if (model_.flux_tube > 0) define_flux_tube();
    if (model_.gap) define_gap(model_, setting_, sheet_);
    sheet_.define("truncation_shift", kUndefined);  // it is taken across points
    recipe_.formulas = sheet_.text();
    return std::move(recipe_);
  }

 private:
  void add(const std::string& name, const std::string& family, const std::string& meaning, const EnsemblePlan& plan) {
    // With planar loops of spin 1/2, every trace is positive.
    const bool positive =
        model_.shape.dimensions == 2 && setting_.top == 1 && !model_.sector.charges && plan.distance == 0;
    recipe_.ensembles.push_back({name, family, !positive, meaning, plan.text()});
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
    sheet_.define("thermal_excess", excesses.empty() ? undefined(kWarmEnsembles.size() * kWarmObservables.size())
                                                     : Formula::list(excesses));
  }

  void define_persistence(const std::string& name, const std::string& warm) {
    sheet_.define(name, setting_.is_ground_state() ? Persistence::formula(warm)
                                                   : undefined(Persistence::result(name, "").width()));
  }

  Formula climb(double time, bool warm) {
    std::vector<Formula> potentials;
    for (int r = 0; r <= model_.polyakov; ++r) {
      const std::string meaning =
          r == 0 ? "the ladder's first rung, with no charges" : fmt::format("a pair at distance {}", r);
      add(pair_ensemble(r, warm), PairSampler::kFamily, meaning + (warm ? ", at twice the temperature" : ""),
          {time, r});
      if (r == 0) continue;
      const Formula step = PairSampler::log_ratio(pair_ensemble(r - 1, warm), pair_ensemble(r, warm)) / -time;
      potentials.push_back(sheet_.define(pair_ensemble(r, warm), r == 1 ? step : potentials.back() + step));
    }
    return Formula::list(potentials);
  }

  void define_potentials() {
    const double time = times_[kOfTheLadder];
    const Formula potential = climb(time, false);
    define_potential(model_, potential, sheet_);
    sheet_.define("potential_excess",
                  setting_.is_ground_state() ? potential - climb(time / 2, true) : undefined(model_.polyakov));
  }

  void define_flux_tube() {
    const double time = times_[kOfTheField];
    add(BulkSampler::kField, BulkSampler::kField, "the field of the pair", {time, model_.flux_tube});
    if (setting_.is_ground_state())
      add(BulkSampler::kWarmField, BulkSampler::kWarmField, "the same at twice the temperature",
          {time / 2, model_.flux_tube});
    define_persistence(kPersistenceOfTheField, BulkSampler::kWarmField);
    sheet_.define("flux_tube",
                  Formula::mean(BulkSampler::kField, "electric_map") - Formula::mean(kVacuum, "electric_map"));
    const auto links = static_cast<double>(model_.lattice().links.size());
    const Formula with = Formula::mean(BulkSampler::kField, "electric");
    sheet_.define("flux_tube_total", (with - Formula::mean(kVacuum, "electric")) * links);
  }

  const Model& model_;
  const Setting& setting_;
  Times times_;
  Recipe recipe_{.ensembles = {}};
  FormulaSheet sheet_;
};

}  // namespace

std::string pair_ensemble(int distance, bool warm) { return fmt::format("{}pair-{}", warm ? "warm-" : "", distance); }

Design sampled_design(const Model& model) {
  Design design{{BulkSampler::vacuum_family(model), BulkSampler::warm_family(model)}, further_results(model)};
  design.derived.push_back({"thermal_excess",
                            "for the ground state: a mean at a multiple of its temperature, less its own",
                            {{"factor", {"2", "4"}}, {"of", {kWarmObservables.begin(), kWarmObservables.end()}}},
                            Role::kDiagnostic});
  if (model.polyakov > 0) {
    design.families.push_back(PairSampler::family());
    design.derived.push_back({"potential_excess",
                              "for the ground state: the potential, less that at twice its temperature",
                              {Axis::counting("r", 1, model.polyakov)},
                              Role::kDiagnostic});
  }
  if (model.sector.has_a_string()) design.derived.push_back(Persistence::result(kPersistence, "the string"));
  if (model.flux_tube > 0) {
    design.families.insert(design.families.end(),
                           {BulkSampler::field_family(model), BulkSampler::warm_field_family(model)});
    design.derived.push_back(Persistence::result(kPersistenceOfTheField, "the flux tube"));
  }
  if (model.gap) std::ranges::copy(gap_diagnostics(), std::back_inserter(design.derived));
  return design;
}

Recipe sampled_recipe(const Model& model, const Setting& setting, const Times& times) {
  return RecipeWriter(model, setting, times).write();
}

}  // namespace dualym::hamiltonian
