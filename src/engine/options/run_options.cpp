#include "dualym/engine/options/run_options.hpp"

#include <algorithm>
#include <cstddef>

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/theory.hpp"
#include "dualym/engine/store/theory_files.hpp"

namespace dualym {

RunRecord new_run(const Settings& settings, std::uint64_t seed) {
  return {.theory = settings.theory,
          .model = settings.model,
          .algorithm = settings.algorithm,
          .method = options_of(settings, RunOption::kMethod, RunOption::kMethod),
          .thermalization = settings.thermalization,
          .sweeps = settings.sweeps,
          .seed = seed,
          .design = settings.chosen_algorithm().design(settings.model)};
}

Settings settings_of(const RunRecord& run) {
  Settings settings{.theory = run.theory,
                    .model = run.model,
                    .algorithm = run.algorithm,
                    .thermalization = run.thermalization,
                    .sweeps = run.sweeps,
                    .replicas = run.replicas,
                    .seed = run.seed,
                    .target = run.target};
  const CouplingNames& names = run.theory->couplings;
  for (std::size_t k = 0; k < names.size(); ++k) settings.couplings[names[k]] = distinct_values(run.points(), k);
  return settings;
}

NamedValues options_of(const Settings& settings, RunOption::Scope first, RunOption::Scope last) {
  NamedValues values;
  for (const RunOption& option : settings.theory->options) {
    if (option.is_for_users() && option.scope >= first && option.scope <= last)
      values.emplace_back(option.name, option.shown(settings));
  }
  return values;
}

AnyModel model_up_to(const Settings& settings, RunOption::Scope last) {
  Settings part = default_settings(*settings.theory);
  for (const RunOption& option : settings.theory->options) {
    const OptionText text = option.whole(settings);
    const bool of_the_model = option.name != "algorithm";  // which may be a later release's
    if (option.scope <= last && text && of_the_model) option.apply(*text, part);
  }
  return part.model;
}

const Algorithm* algorithm_of(const RunRecord& run) { return run.theory->find_algorithm(run.algorithm); }

Invocation invocation_of(const std::string& file, const RunRecord& run) {
  const Theory& theory = *run.theory;
  Invocation invocation{.file = shell_word(file), .couplings = theory.couplings};
  if (run.target.stops()) invocation.target_error = format_target_error(run.target);

  const Settings settings = settings_of(run);
  for (const RunOption& option : theory.options) {
    const OptionText text = option.in_a_command(settings);
    // A remedy may change the algorithm, and the new one might refuse an option that only the old one has.
    const bool of_one_algorithm = theory.algorithms_listing(option.name).size() == 1;
    if (option.is_for_users() && option.scope <= RunOption::kPool && text && !of_one_algorithm)
      invocation.model.emplace_back(option.name, *text);
  }
  const bool implied = std::ranges::count(theory.couplings, theory.implied_by) > 0;
  if (!implied && theory.files().names_its_theory()) invocation.model.emplace_back(kTheoryOption, theory.name);
  return invocation;
}

std::optional<Difference> first_difference(const RunRecord& a, const RunRecord& b, RunOption::Scope last) {
  if (a.theory != b.theory) return Difference{kTheoryOption, std::string(a.theory->name), std::string(b.theory->name)};
  const Settings first = settings_of(a);
  const Settings second = settings_of(b);
  for (const RunOption& option : a.theory->options) {
    if (option.is_for_users() && option.scope <= last && option.compared(first) != option.compared(second))
      return Difference{option.name, option.compared(first), option.compared(second)};
  }
  return {};
}

}  // namespace dualym
