#include "dualym/hamiltonian/uncut/joint_design.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "dualym/hamiltonian/samplers/recipe.hpp"
#include "dualym/hamiltonian/space/observables.hpp"
#include "dualym/hamiltonian/uncut/extrapolation.hpp"
#include "dualym/hamiltonian/uncut/link_sampler.hpp"

namespace dualym::hamiltonian {
namespace {

void add_new_ones(const std::vector<Observable>& more, std::vector<Observable>& all) {
  for (const Observable& observable : more) {
    if (std::ranges::count(all, observable.name, &Observable::name) == 0) all.push_back(observable);
  }
}

/// Nothing but an empty vacuum, if the run has no foams.
Design design_of_the_foams(const Model& model) {
  if (!model.has_foams()) return {{{.name = kVacuum, .revision = 0}}, {}};
  Design design = sampled_design(model);
  const std::vector<Observable> means = local_observables(model);
  design.derived.insert(design.derived.begin(), means.begin(), means.end());
  return design;
}

std::set<std::string> lines_of(const std::string& formulas) {
  const FormulaProgram program(formulas);
  std::set<std::string> names;
  for (std::size_t line = 0; line < program.lines(); ++line) names.insert(program.name(line));
  return names;
}

}  // namespace

Design joint_design(const Model& model) {
  Design design = design_of_the_foams(model);
  const Family links = LinkSampler::family(model);
  Family& vacuum = design.families.front();
  vacuum.revision += links.revision;
  add_new_ones(links.schema.observables, vacuum.schema.observables);
  for (Observable& observable : vacuum.schema.observables) observable.role = Role::kIngredient;
  std::ranges::copy(links.moves, std::back_inserter(vacuum.moves));
  std::ranges::copy(links.state, std::back_inserter(vacuum.state));
  design.families.insert(design.families.end(), {links, LinkSampler::short_family(model)});
  add_new_ones(uncut_results(model), design.derived);
  return design;
}

Recipe completed(Recipe recipe, const Model& model, const Setting& setting) {
  const Design design = joint_design(model);
  const std::set<std::string> defined = lines_of(recipe.formulas);
  FormulaSheet rest;
  for (const Observable& result : design.derived) {
    if (defined.contains(result.name)) continue;
    const bool is_a_mean = !setting.is_uncut() && design.family(kVacuum).schema.find(result.name) != nullptr;
    rest.define(result.name, is_a_mean ? Formula::mean(kVacuum, result.name) : Formula::undefined(result.width()));
  }
  recipe.formulas += rest.text();
  return recipe;
}

}  // namespace dualym::hamiltonian
