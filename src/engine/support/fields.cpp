#include "dualym/engine/support/fields.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cstddef>
#include <stdexcept>

namespace dualym {
namespace {

/// `place` is what stands between a pair of braces: a name, and perhaps a colon and a format.
std::string formatted(std::string_view place, const Fields& fields) {
  const std::size_t colon = std::min(place.find(':'), place.size());
  const auto field = std::ranges::find(fields, place.substr(0, colon), &Field::name);
  if (field == fields.end()) throw std::logic_error("a message lacks its field " + std::string(place));
  const std::string format = "{" + std::string(place.substr(colon)) + "}";
  return std::visit([&](const auto& value) { return fmt::format(fmt::runtime(format), value); }, field->value);
}

}  // namespace

std::string filled_in(std::string_view pattern, const Fields& fields) {
  std::string text;
  for (std::size_t open = pattern.find('{'); open != std::string_view::npos; open = pattern.find('{')) {
    const std::size_t close = pattern.find('}', open);
    text += pattern.substr(0, open);
    text += formatted(pattern.substr(open + 1, close - open - 1), fields);
    pattern.remove_prefix(close + 1);
  }
  return text + std::string(pattern);
}

}  // namespace dualym
