// Between a run's record and its options as text: to start it, to resume it, and to tell it from another.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// With its design, but with no point and no chain yet.
RunRecord new_run(const Settings& settings, std::uint64_t seed);

/// Those that a run's file holds.
Settings settings_of(const RunRecord& run);

/// The users' options of the scopes from `first` to `last`, as they are shown.
NamedValues options_of(const Settings& settings, RunOption::Scope first, RunOption::Scope last);

/// The model with the options up to a scope, and the defaults of the others.
AnyModel model_up_to(const Settings& settings, RunOption::Scope last);

/// Null if it is a later release's.
const Algorithm* algorithm_of(const RunRecord& run);

/// For the commands in the warnings of a run in this file.
Invocation invocation_of(const std::string& file, const RunRecord& run);

struct Difference {
  std::string name;
  std::string first;
  std::string second;
};
/// In the theory, or among the options up to a scope.
std::optional<Difference> first_difference(const RunRecord& a, const RunRecord& b, RunOption::Scope last);

}  // namespace dualym
