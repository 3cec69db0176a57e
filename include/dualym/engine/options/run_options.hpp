// A run's options as text, to resume it from its file and to tell it from another.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// Those that a run's file holds.
Settings settings_of(const RunRecord& run);
/// The options of the scopes from `first` to `last`.
NamedValues options_of(const Settings& settings, RunOption::Scope first, RunOption::Scope last);
NamedValues method_options(const Method& method);

/// For the commands in the warnings of a run in this file.
Invocation invocation_of(const std::string& file, const RunRecord& run);

struct Difference {
  std::string name;
  std::string first;
  std::string second;
};
/// Among the options up to a scope.
std::optional<Difference> first_difference(const RunRecord& a, const RunRecord& b, RunOption::Scope last);

}  // namespace dualym
