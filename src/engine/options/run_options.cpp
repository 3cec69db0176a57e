#include "dualym/engine/options/run_options.hpp"

#include "dualym/engine/options/target_values.hpp"
#include "dualym/engine/options/text.hpp"

namespace dualym {

Settings settings_of(const RunRecord& run) {
  return {run.model, run.method, run.betas(), run.sweeps, run.replicas, run.seed, run.target, run.configurations};
}

NamedValues options_of(const Settings& settings, RunOption::Scope first, RunOption::Scope last) {
  NamedValues values;
  for (const RunOption& option : run_options()) {
    if (option.scope >= first && option.scope <= last) values.emplace_back(option.name, option.format(settings));
  }
  return values;
}

NamedValues method_options(const Method& method) {
  return options_of({.method = method}, RunOption::kMethod, RunOption::kMethod);
}

Invocation invocation_of(const std::string& file, const RunRecord& run) {
  NamedValues model = options_of(settings_of(run), RunOption::kTheory, RunOption::kPool);
  std::erase_if(model, [](const auto& option) {
    return option.second == "false" || option.first == "arithmetic" ||
           (option.second == "none" && option.first != "cutoff");
  });
  return {shell_word(file), run.target.stops() ? format_target_error(run.target) : "any", model};
}

std::optional<Difference> first_difference(const RunRecord& a, const RunRecord& b, RunOption::Scope last) {
  const NamedValues first = options_of(settings_of(a), RunOption::kTheory, last);
  const NamedValues second = options_of(settings_of(b), RunOption::kTheory, last);
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (first[k] != second[k]) return Difference{first[k].first, first[k].second, second[k].second};
  }
  return {};
}

}  // namespace dualym
