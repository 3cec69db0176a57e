#include "dualym/input/run_options.hpp"

namespace dualym {

Settings settings_of(const RunRecord& run) {
  return {run.model, run.method, run.betas(), run.sweeps, run.replicas, run.seed};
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

std::optional<Difference> first_difference(const RunRecord& a, const RunRecord& b, RunOption::Scope last) {
  const NamedValues first = options_of(settings_of(a), RunOption::kTheory, last);
  const NamedValues second = options_of(settings_of(b), RunOption::kTheory, last);
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (first[k] != second[k]) return Difference{first[k].first, first[k].second, second[k].second};
  }
  return {};
}

}  // namespace dualym
