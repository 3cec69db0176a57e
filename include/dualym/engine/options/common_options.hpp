// The rows that every theory's table of options has.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dualym/engine/options/settings.hpp"

namespace dualym {

/// The engine's row of this name, for a theory that puts it among its own. It may get a help of the theory's.
RunOption common_option(std::string_view name, std::string_view help = {});

/// The table, and after it the engine's rows that it lacks.
std::vector<RunOption> with_common_options(std::vector<RunOption> table);

/// A coupling takes lists and ranges. `parse` reads one value, and throws InputError if that is out of bounds.
RunOption coupling_option(const std::string& name, std::string_view hint, std::string_view fallback,
                          std::string_view help, double (*parse)(std::string_view));

// For the rows' `format`.
/// Not set if it is 0.
OptionText count_or_unset(std::int64_t count);

template <class Value, class Format>
OptionText if_set(const std::optional<Value>& value, Format format) {
  return value ? OptionText(format(*value)) : std::nullopt;
}

/// The inverse of count_or_unset().
std::int64_t parse_count_or_none(std::string_view text, std::int64_t most);

}  // namespace dualym
