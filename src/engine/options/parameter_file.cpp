#include "dualym/engine/options/parameter_file.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

#include "dualym/engine/options/parameter_value.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

constexpr std::string_view kLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_-";
/// A name may end in digits, but a number may also follow a name at once.
constexpr std::string_view kDigits = "0123456789";

std::string plain_name(std::string_view text) {
  std::string name = normalise(text);
  std::erase_if(name, [](char letter) { return letter == '"' || letter == '\''; });
  std::ranges::replace_if(
      name, [](char letter) { return letter == '_' || letter == ' '; }, '-');
  return name.starts_with("--") ? name.substr(2) : name;
}

using Options = std::vector<RunOption>;

const RunOption* option_named(const Options& options, std::string_view text) {
  const auto found = std::ranges::find(options, plain_name(text), &RunOption::name);
  return found == options.end() ? nullptr : &*found;
}

/// A section's heading, or the frame of a namelist, a YAML document or a dictionary.
bool is_frame(const Options& options, std::string_view line) {
  std::size_t end = 0;
  while (end < line.size() && !starts_comment(line.substr(end))) ++end;
  const std::string plain = normalise(line.substr(0, end));
  const bool one_word = plain.find_first_of("= ") == std::string::npos;
  return plain.find_first_not_of("{}/-=.,") == std::string::npos || (plain.starts_with('&') && one_word) ||
         (plain.starts_with('[') && plain.ends_with(']') && plain.find('=') == std::string::npos) ||
         (plain.ends_with(':') && one_word && option_named(options, plain.substr(0, plain.size() - 1)) == nullptr);
}

/// Drops what declares a variable in C, Fortran or a shell, and the name of a namelist.
std::string_view without_declaration(std::string_view line) {
  static const std::vector<std::string> kWords{"export",   "set",    "const",   "static", "int",   "long",
                                               "unsigned", "double", "float",   "bool",   "char*", "string",
                                               "integer",  "real",   "logical", "::"};
  if (line.starts_with('{')) line = trim(line.substr(1));
  for (;;) {
    const std::size_t end = line.find_first_of(" \t");
    if (end == std::string_view::npos ||
        (!line.starts_with('&') && std::ranges::count(kWords, normalise(line.substr(0, end))) == 0))
      return line;
    line = trim(line.substr(end));
  }
}

struct Statement {
  const RunOption* option;
  std::string_view value;
};

Statement split_statement(const Options& options, std::string_view line) {
  std::size_t end = line.find('=');
  if (end == std::string_view::npos || option_named(options, line.substr(0, end)) == nullptr) {
    end = std::min(line.find_first_not_of(std::string(kLetters) + "\"'"), line.size());
    const std::size_t with_digits = std::min(line.find_first_not_of(std::string(kDigits) + "\"'", end), line.size());
    if (option_named(options, line.substr(0, with_digits)) != nullptr) end = with_digits;
  }
  const RunOption* option = option_named(options, line.substr(0, end));
  if (option == nullptr) {
    if (end == 0) throw InputError(fmt::format("expected 'name = value', found {}", in_quotes(line)));
    std::vector<std::string_view> names;
    for (const RunOption& known : options) names.push_back(known.name);
    const std::string_view typed =
        trim(line.substr(0, line.find('=') == std::string_view::npos ? end : line.find('=')));
    const std::string_view near = nearest(plain_name(typed), names);
    throw InputError(
        fmt::format("unknown name {}; {}", in_quotes(typed),
                    near.empty() ? "see 'dualym run --help'" : fmt::format("the nearest known name is '{}'", near)));
  }
  std::string_view value = trim(line.substr(end));
  for (const std::string_view separator : {":=", "=", ":", ",", ";"}) {
    if (value.starts_with(separator) && (separator != ";" || !option->is_switch()))
      return {option, trim(value.substr(separator.size()))};
  }
  if (option->is_switch() && (value.empty() || starts_comment(value))) return {option, "true"};
  if (value.size() == line.size() - end && !value.empty())
    throw InputError(fmt::format("expected 'name = value', found {}", in_quotes(line)));
  return {option, value};
}

/// Where the next `name =` or `"name":` starts on the same line, as in a namelist or a dictionary; else the value's
/// size.
std::size_t next_statement(const Options& options, std::string_view value) {
  char quote = 0;
  for (std::size_t k = 0; k < value.size(); ++k) {
    if (quote != 0 || (k == 0 && (value[k] == '"' || value[k] == '\''))) {
      quote = quote == 0 ? value[k] : (value[k] == quote ? '\0' : quote);
    } else if (value[k] == ',' || (value[k] == ';' && k > 0 && value[k - 1] != ' ' && value[k - 1] != '\t')) {
      const std::string_view rest = value.substr(k + 1, 40);
      const std::size_t separator = rest.find_first_of("=:");
      if (separator != std::string_view::npos && option_named(options, rest.substr(0, separator)) != nullptr) return k;
    } else if (starts_comment(value.substr(k))) {
      break;
    }
  }
  return value.size();
}

class ParameterReader {
 public:
  ParameterReader(const Theories& theories, std::vector<std::string> lines, std::string file)
      : theories_(theories), options_(all_options(theories)), lines_(std::move(lines)), file_(std::move(file)) {}

  GivenOptions read() {
    while (next_ < lines_.size()) {
      const std::size_t number = ++next_;
      with_context(place(number), [&] { read_line(trim(lines_[number - 1]), number); });
    }
    return given_;
  }

 private:
  [[nodiscard]] std::string place(std::size_t number) const { return fmt::format("{}, line {}", file_, number); }

  void read_line(std::string_view line, std::size_t number) {
    while (line.starts_with("/*")) line = after_block_comment(line.substr(2));
    if (is_frame(options_, line)) return;
    for (line = without_declaration(line); !line.empty();) {
      const auto [option, rest] = split_statement(options_, line);
      const std::string name(option->name);
      if (const auto [first, added] = first_lines_.emplace(name, number); !added) {
        throw InputError(fmt::format("'{}' is repeated; line {} gives it already", name, first->second));
      }
      const std::size_t end = next_statement(options_, rest);
      std::string value(rest.substr(0, end));
      if (value.empty() || value.starts_with('#')) value = block_list();
      if (line.find_first_of("\"'") == 0 && end == rest.size() && value.ends_with('}') && !value.starts_with('{'))
        value.pop_back();
      given_[name] = {parameter_value(theories_, *option, value), fmt::format("{}: {}", place(number), name)};
      line = trim(rest.substr(std::min(end + 1, rest.size())));
    }
  }

  /// The rest of the line on which it ends.
  std::string_view after_block_comment(std::string_view text) {
    while (text.find("*/") == std::string_view::npos) {
      if (next_ == lines_.size()) throw InputError("a comment that starts with /* is not closed");
      text = lines_[next_++];
    }
    return trim(text.substr(text.find("*/") + 2));
  }

  /// YAML's lines of "- value" that follow, as one list.
  std::string block_list() {
    std::string list;
    for (; next_ < lines_.size() && trim(lines_[next_]).starts_with("- "); ++next_) {
      const std::string_view item = trim(lines_[next_]).substr(2);
      list += (list.empty() ? "[" : ",") + std::string(trim(item.substr(0, item.find('#'))));
    }
    return list.empty() ? list : list + "]";
  }

  const Theories& theories_;
  Options options_;
  std::vector<std::string> lines_;
  std::string file_;
  std::size_t next_ = 0;
  GivenOptions given_;
  std::map<std::string, std::size_t> first_lines_;
};

}  // namespace

GivenOptions parse_parameters(const Theories& theories, std::string_view bytes, const std::string& file_name) {
  const std::string file = "parameter file " + in_quotes(file_name);
  return ParameterReader(theories, with_context(file, [&] { return decode_lines(bytes); }), file).read();
}

GivenOptions read_parameter_file(const Theories& theories, const std::string& path) {
  return parse_parameters(
      theories,
      with_context("parameter file " + in_quotes(path), [&] { return read_text_file(path, kMaxParameterFileBytes); }),
      path);
}

}  // namespace dualym
