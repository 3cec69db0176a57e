#include "dualym/io/parameter_file.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

#include "dualym/io/text.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

std::string known_name(std::string_view text) {
  std::string name = normalise(text);
  std::ranges::replace(name, '_', '-');
  if (name.starts_with("--")) name.erase(0, 2);
  std::vector<std::string_view> names;
  for (const RunOption& option : run_options()) names.push_back(option.name);
  if (std::ranges::find(names, name) == names.end()) {
    throw InputError(
        fmt::format("unknown name {}; the nearest known name is '{}'", in_quotes(trim(text)), nearest(name, names)));
  }
  return name;
}

/// Quotes count only round a whole value, so that a file name may hold an apostrophe.
std::string value_of(std::string_view text, bool file_name) {
  constexpr std::array<std::array<std::string_view, 2>, 4> kQuotes{
      {{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};
  text = trim(text);
  for (const auto& [open, close] : kQuotes) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    if (end == std::string_view::npos) throw InputError("a quote is not closed");
    const std::string_view rest = trim(text.substr(end + close.size()));
    if (!rest.empty() && !rest.starts_with('#'))
      throw InputError(fmt::format("{} follows the closing quote", in_quotes(rest)));
    return std::string(text.substr(open.size(), end - open.size()));
  }
  const std::size_t comment = text.find('#');
  const std::string_view value = trim(text.substr(0, comment));
  if (value.empty()) throw InputError("the value is missing");
  if (file_name && comment == value.size()) {
    throw InputError("a # next to a file name is ambiguous; quote the name, or put a space before the comment");
  }
  return std::string(value);
}

}  // namespace

GivenOptions parse_parameters(std::string_view bytes, const std::string& file_name) {
  const std::string file = "parameter file " + in_quotes(file_name);
  const std::vector<std::string> lines = with_context(file, [&] { return decode_lines(bytes); });
  GivenOptions given;
  std::map<std::string, std::size_t> first_lines;
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    const std::string_view line = trim(lines[number - 1]);
    if (line.empty() || line.starts_with('#')) continue;
    const std::string place = fmt::format("{}, line {}", file, number);
    with_context(place, [&] {
      const std::size_t equals = line.find_first_of("=#");
      if (equals == std::string_view::npos || line[equals] != '=') {
        throw InputError(fmt::format("expected 'name = value', found {}", in_quotes(line)));
      }
      const std::string name = known_name(line.substr(0, equals));
      if (const auto [first, added] = first_lines.emplace(name, number); !added) {
        throw InputError(fmt::format("'{}' is repeated; line {} gives it already", name, first->second));
      }
      const std::string value = value_of(line.substr(equals + 1), name == "output");
      if (name == "output" && !is_utf8(value))
        throw InputError("the file name is in an unknown code page; save the file as UTF-8");
      given[name] = {value, fmt::format("{}: {}", place, name)};
    });
  }
  return given;
}

GivenOptions read_parameter_file(const std::string& path) {
  return parse_parameters(
      with_context("parameter file " + in_quotes(path), [&] { return read_text_file(path, kMaxParameterFileBytes); }),
      path);
}

}  // namespace dualym
