#include "dualym/hamiltonian/uncut/algorithm.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/algorithm.hpp"
#include "dualym/hamiltonian/uncut/extrapolation.hpp"
#include "dualym/hamiltonian/uncut/joint_design.hpp"
#include "dualym/hamiltonian/uncut/link_sampler.hpp"
#include "dualym/hamiltonian/uncut/refining.hpp"

namespace dualym::hamiltonian {
namespace {

bool is_uncut(const AnyModel& model, const Couplings& point) { return model_of(model).at(point).is_uncut(); }

std::string family_of(const std::string& ensemble) {
  if (ensemble == kVacuum) return kVacuum;
  return std::ranges::count(kShortEnsembles, ensemble) > 0 ? LinkSampler::kShortFamily : LinkSampler::kFamily;
}

StepPlan finest_plan(const Recipe& recipe) {
  return StepPlan::parse(std::ranges::find(recipe.ensembles, kVacuum, &Ensemble::name)->definition);
}

class LinkAlgorithm final : public Algorithm {
 public:
  LinkAlgorithm() {
    name = "links";
    default_thermalization = 500;
    options = {"time-step"};
  }

  Design design(const AnyModel& model) const override { return joint_design(model_of(model)); }

  Recipe recipe(const AnyModel& any, const Couplings& point) const override {
    const Model& model = model_of(any);
    const Setting setting = model.at(point);
    return completed(
        setting.is_uncut() ? uncut_recipe(model, setting, first_grid(model, setting)) : foams_.recipe(any, point),
        model, setting);
  }

  std::unique_ptr<Sampler> make_sampler(const ChainSetup& setup) const override {
    if (!is_uncut(*setup.model, setup.id.couplings)) return foams_.make_sampler(setup);
    return std::make_unique<LinkSampler>(setup, design(*setup.model).family(family_of(setup.id.ensemble)));
  }

  double memory_bytes(const AnyModel& any, const Couplings& point) const override {
    if (!is_uncut(any, point)) return foams_.memory_bytes(any, point);
    const Model& model = model_of(any);
    return LinkSampler::bytes_for(model, model.at(point), first_grid(model, model.at(point)).at_step(0));
  }

  double reserve_caches(AnyModel& model, double memory) const override {
    return model_of(model).has_foams() ? foams_.reserve_caches(model, memory) : 0;
  }

  void check_ensemble(const AnyModel& model, const EnsembleEvidence& evidence, Findings& findings) const override {
    if (!is_uncut(model, evidence.couplings)) foams_.check_ensemble(model, evidence, findings);
  }

  void check_point(const AnyModel& any, Point& point) const override {
    if (!is_uncut(any, point.couplings)) return foams_.check_point(any, point);
    const Model& model = model_of(any);
    check_time_grid(model, point);
    if (model.gap && model.at(point.couplings).is_ground_state()) check_glueball(model, point);
    if (model.dispersion) check_glueball_waves(model, point);
  }

  std::map<std::string, double> missed_excitations(const AnyModel& model, const Couplings& point,
                                                   const std::string& ensemble,
                                                   const std::string& definition) const override {
    if (is_uncut(model, point)) return {};
    return foams_.missed_excitations(model, point, ensemble, definition);
  }

  Rounding rounding(const AnyModel& model, const Couplings& point) const override {
    constexpr double kOfFloats = 1e-7;
    if (!is_uncut(model, point)) return foams_.rounding(model, point);
    return {kOfFloats, "the single precision of link variables", "ask for a larger error"};
  }

  double least_taus(const std::string& ensemble) const override { return foams_.least_taus(ensemble); }

  std::optional<BetterRecipe> better_recipe(const AnyModel& any, const Point& point, double shrinking) const override {
    const Model& model = model_of(any);
    std::optional<BetterRecipe> better = is_uncut(any, point.couplings) ? refined_recipe(model, point, shrinking)
                                                                        : foams_.better_recipe(any, point, shrinking);
    if (better) better->recipe = completed(std::move(better->recipe), model, model.at(point.couplings));
    return better;
  }

  // Means at different steps or times cannot be pooled, so the run with more steps is kept.
  std::optional<Recipe> pooled_recipe(const Recipe& first, const Recipe& second) const override {
    if (!StepPlan::is_one(first.ensembles.front().definition)) return foams_.pooled_recipe(first, second);
    return finest_plan(second).steps > finest_plan(first).steps ? second : first;
  }

  bool counts_for(const Ensemble& pooled, const std::string& definition) const override {
    return StepPlan::is_one(definition) ? definition == pooled.definition : foams_.counts_for(pooled, definition);
  }

  NamedValues fallback(const AnyModel& model, const Couplings& point) const override {
    return is_uncut(model, point) ? NamedValues{} : foams_.fallback(model, point);
  }

 private:
  const Algorithm& foams_ = foam_algorithm();
};

}  // namespace

const Algorithm& link_algorithm() {
  static const LinkAlgorithm algorithm;
  return algorithm;
}

}  // namespace dualym::hamiltonian
