#include "dualym/hamiltonian/uncut/extrapolation.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <functional>
#include <iterator>
#include <utility>

#include "dualym/hamiltonian/samplers/order_parameter.hpp"
#include "dualym/hamiltonian/samplers/spectrum/bounds.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/uncut/link_sampler.hpp"

namespace dualym::hamiltonian {
namespace {

/// Lagrange's weights at 0, for a polynomial in the square of the step through all four, and through the finest three.
constexpr std::array kThroughFour{8.0 / 5, -4.0 / 5, 8.0 / 35, -1.0 / 35};
constexpr std::array kThroughThree{3.0 / 2, -3.0 / 5, 1.0 / 10, 0.0};

/// The results by which the step is judged, and those by which the time is. A map has far more noise than its mean.
const std::vector<std::string> kJudgeTheStep{
    "electric",  "energy", "plaquette", "heat_capacity", OrderParameter::kCumulant,
    "potential", "force",  "gap",       kSpectralGap};
const std::vector<std::string> kJudgeTheTime{"electric", "energy", "plaquette", "potential", "force"};

bool is_among(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

Observable diagnostic_of(const Observable& result, std::string name, std::string meaning, Axis first) {
  Observable diagnostic{std::move(name), std::move(meaning), {std::move(first)}, Role::kDiagnostic};
  diagnostic.axes.insert(diagnostic.axes.end(), result.axes.begin(), result.axes.end());
  return diagnostic;
}

void add_diagnostics(const Observable& result, std::vector<Observable>& all) {
  if (is_among(kJudgeTheStep, result.name)) {
    all.push_back(diagnostic_of(
        result, steps_of(result.name),
        "with no cut-off: " + result.name + " at multiples of the finest step, and the last term of its extrapolation",
        {"step", {"1", "2", "3", "4", "last-term"}}));
  }
  if (is_among(kJudgeTheTime, result.name)) {
    all.push_back(diagnostic_of(result, excesses_of(result.name),
                                "with no cut-off: " + result.name + " in a part of the projection, less its own",
                                {"divisor", {"2", "4"}}));
  }
}

class ExtrapolationWriter {
 public:
  ExtrapolationWriter(const Model& model, const Setting& setting, TimeGrid grid)
      : model_(model), setting_(setting), grid_(std::move(grid)) {}

  Recipe write() && {
    add_ensembles();
    for (const Observable& scalar : scalar_observables()) define_mean(scalar.name, scalar.name);
    if (model_.has_maps()) {
      for (const char* map : {"electric_map", "plaquette_map"}) define_mean(map, map);
    }
    if (!setting_.is_ground_state()) define_thermal_results();
    if (model_.polyakov > 0) define_the_potential();
    if (model_.gap && setting_.is_ground_state()) {
      const GlueballFormulas glueball(model_, setting_, grid_.at_step(0), sheet_);
      define("gap", std::bind_front(&GlueballFormulas::gap, &glueball));
    }
    if (model_.dispersion && setting_.is_ground_state()) define_the_dispersion();
    recipe_.formulas = sheet_.text();
    return std::move(recipe_);
  }

 private:
  /// A result in one ensemble.
  using AtAStep = std::function<Formula(const std::string&, const StepPlan&)>;

  void add(const std::string& name, const std::string& family, const StepPlan& plan) {
    const std::string meaning = fmt::format("link variables with {} steps of {:.3g}", plan.steps, plan.step());
    recipe_.ensembles.push_back({name, family, false, meaning, plan.text()});
  }

  void add_ensembles() {
    std::vector<Formula> steps;
    for (int k = 0; k < std::ssize(kStepEnsembles); ++k) {
      add(kStepEnsembles[k], k == 0 ? kVacuum : LinkSampler::kFamily, grid_.at_step(k));
      steps.emplace_back(grid_.at_step(k).step());
    }
    sheet_.define(kTimeSteps, Formula::list(steps));
    for (int k = 0; k < std::ssize(kShortEnsembles) && setting_.is_ground_state(); ++k)
      add(kShortEnsembles[k], LinkSampler::kShortFamily, grid_.shortened(k));
  }

  void define(const std::string& name, const AtAStep& at) {
    std::vector<Formula> values;
    Formula limit = 0;
    Formula last_term = 0;
    for (int k = 0; k < std::ssize(kStepEnsembles); ++k) {
      values.push_back(at(kStepEnsembles[k], grid_.at_step(k)));
      limit = limit + kThroughFour[k] * values.back();
      last_term = last_term + (kThroughFour[k] - kThroughThree[k]) * values.back();
    }
    sheet_.define(name, limit);
    values.push_back(last_term);
    if (is_among(kJudgeTheStep, name)) sheet_.define(steps_of(name), Formula::list(values));
    if (!setting_.is_ground_state() || !is_among(kJudgeTheTime, name)) return;
    const auto excess = [&](int k) { return at(kShortEnsembles[k], grid_.shortened(k)) - values[kStepOfTheShort]; };
    sheet_.define(excesses_of(name), Formula::list({excess(0), excess(1)}));
  }

  void define_mean(const std::string& name, const std::string& measured) {
    define(name, [&](const std::string& ensemble, const StepPlan&) { return Formula::mean(ensemble, measured); });
  }

  void define_thermal_results() {
    define_mean("heat_capacity", LinkSampler::kHeatCapacity);
    define(OrderParameter::kCumulant, [](const std::string& ensemble, const StepPlan&) {
      return OrderParameter::cumulant(Formula::mean(ensemble, LinkSampler::kPolyakovSquare),
                                      Formula::mean(ensemble, LinkSampler::kPolyakovFourth));
    });
  }

  void define_the_potential() {
    define("potential", std::bind_front(PairLoops::potential, std::cref(model_), setting_));
    define("force", std::bind_front(PairLoops::force, std::cref(model_), setting_));
  }

  void define_the_dispersion() {
    GlueballWaveFormulas waves(model_, setting_, grid_.at_step(0), sheet_);
    define(kDispersion, std::bind_front(&GlueballWaveFormulas::dispersion, &waves));
    define(kSpectralGap, std::bind_front(&GlueballWaveFormulas::spectral_gap, &waves));
  }

  const Model& model_;
  const Setting& setting_;
  TimeGrid grid_;
  Recipe recipe_{.ensembles = {}};
  FormulaSheet sheet_;
};

}  // namespace

std::vector<Observable> uncut_results(const Model& model) {
  std::vector<Observable> results = local_observables(model);
  std::ranges::copy(further_results(model), std::back_inserter(results));
  std::erase_if(results, [](const Observable& result) {
    return result.name == "spin_distribution" || result.name == "electric_correlator";
  });
  results.push_back({.name = OrderParameter::kCumulant,
                     .meaning = "<M^4> / <M^2>^2 - 3, where M is the mean Polyakov loop",
                     .covariance = true});
  std::vector<Observable> all = results;
  for (const Observable& result : results) add_diagnostics(result, all);
  all.push_back(
      {kTimeSteps, "with no cut-off: the four steps of time", {Axis::counting("step", 1, 4)}, Role::kDiagnostic});
  if (model.gap) all.push_back(GlueballFormulas::diagnostic());
  if (model.dispersion) std::ranges::copy(further_results_of_the_dispersion(model), std::back_inserter(all));
  return all;
}

Recipe uncut_recipe(const Model& model, const Setting& setting, const TimeGrid& grid) {
  return ExtrapolationWriter(model, setting, grid).write();
}

}  // namespace dualym::hamiltonian
