// JSON, built from its parts.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/support/fields.hpp"

namespace dualym {

inline constexpr const char* kJsonNull = "null";

/// Null if it is not finite.
std::string json_number(double value);

/// The same fields, with each value as JSON.
NamedValues json_members(const Fields& fields);

/// From values that are JSON already. Each group of members has a line of its own.
std::string json_object(const std::vector<NamedValues>& lines);

/// With each item on a line of its own.
std::string json_list(const std::vector<std::string>& items);

}  // namespace dualym
