// Values by name, and lists of them as text.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace dualym {

/// Texts by name, such as options.
using NamedValues = std::vector<std::pair<std::string, std::string>>;

struct Field {
  std::string name;
  std::variant<std::int64_t, double, std::string> value;
};
using Fields = std::vector<Field>;

/// Fills in a pattern such as "{tau:.3g} sweeps", which reads the same in Python.
std::string filled_in(std::string_view pattern, const Fields& fields);

/// Joins what `format` makes of each item.
template <class Items, class Format>
std::string joined(const Items& items, std::string_view separator, Format format) {
  std::string text;
  std::string_view between;
  for (const auto& item : items) {
    text += std::exchange(between, separator);
    text += std::invoke(format, item);
  }
  return text;
}

}  // namespace dualym
