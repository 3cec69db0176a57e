#include "dualym/engine/options/json.hpp"

#include <spdlog/fmt/fmt.h>

#include <cmath>
#include <cstdint>
#include <variant>

#include "dualym/engine/options/text.hpp"

namespace dualym {
namespace {

struct AsJson {
  std::string operator()(std::int64_t value) const { return std::to_string(value); }
  std::string operator()(double value) const { return json_number(value); }
  std::string operator()(const std::string& text) const { return json_string(text); }
};

}  // namespace

std::string json_number(double value) { return std::isfinite(value) ? fmt::format("{}", value) : kJsonNull; }

NamedValues json_members(const Fields& fields) {
  NamedValues members;
  for (const Field& field : fields) members.emplace_back(field.name, std::visit(AsJson{}, field.value));
  return members;
}

std::string json_object(const std::vector<NamedValues>& lines) {
  const auto member = [](const auto& named) { return json_string(named.first) + ": " + named.second; };
  return "{" + joined(lines, ",\n  ", [&](const NamedValues& line) { return joined(line, ", ", member); }) + "}";
}

std::string json_list(const std::vector<std::string>& items) {
  return "[\n" + joined(items, ",\n", [](const std::string& item) { return " " + item; }) + "\n]\n";
}

}  // namespace dualym
