#include "dualym/engine/options/parameter_value.hpp"

#include <pwd.h>
#include <spdlog/fmt/fmt.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <span>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

constexpr auto kNowhere = std::string_view::npos;
using Marks = std::array<std::string_view, 2>;

/// Drops the comma or semicolon that ends a statement, and the slash that ends a namelist.
std::string_view without_terminator(std::string_view text) {
  if (text.ends_with(" /")) text = trim(text.substr(0, text.size() - 1));
  return text.ends_with(',') || text.ends_with(';') ? trim(text.substr(0, text.size() - 1)) : text;
}

/// Quotes and brackets count only round a whole value, so that a file name may hold an apostrophe.
std::optional<std::string> enclosed(std::string_view text, std::span<const Marks> marks, const char* what) {
  for (const auto& [open, close] : marks) {
    if (!text.starts_with(open)) continue;
    const std::size_t end = text.find(close, open.size());
    if (end == kNowhere) throw InputError(fmt::format("a {} is not closed", what));
    std::string_view rest = trim(text.substr(end + close.size()));
    if (rest.starts_with(',')) rest = trim(rest.substr(1));
    if (!rest.empty() && rest != "/" && rest != "}" && !starts_comment(rest))
      throw InputError(fmt::format("{} follows the closing {}", in_quotes(rest), what));
    return std::string(text.substr(open.size(), end - open.size()));
  }
  return {};
}

bool has_hdf5_ending(std::string_view name) {
  const std::string plain = normalise(name);
  return plain.ends_with(".h5") || plain.ends_with(".hdf5") || plain.ends_with(".hdf");
}

/// Most marks of comments may also be part of a name. One ends a name that is whole before it, or else must follow a
/// space.
std::string_view file_name_in(std::string_view text) {
  for (std::size_t k = 1; k < text.size(); ++k) {
    if (!starts_comment(text.substr(k))) continue;
    const std::string_view before = trim(text.substr(0, k));
    const bool spaced = before.size() < k || k + 1 == text.size() || text[k + 1] == ' ';
    if (has_hdf5_ending(without_terminator(before)) && (spaced || !has_hdf5_ending(text)))
      return without_terminator(before);
    if ((before.size() < k || (text[k] == ';' && spaced)) && !has_hdf5_ending(text)) return before;
  }
  return has_hdf5_ending(without_terminator(text)) ? without_terminator(text) : text;
}

std::string with_home(const std::string& path) {
  if (!path.starts_with('~')) return path;
  const std::string user = path.substr(1, path.find('/') - 1);
  const char* home = user.empty() ? std::getenv("HOME") : nullptr;
  if (const passwd* entry = user.empty() ? nullptr : getpwnam(user.c_str())) home = entry->pw_dir;
  if (home != nullptr && *home != 0) return home + path.substr(1 + user.size());
  spdlog::warn("there is no home folder for {}, so it stays as typed", in_quotes("~" + user));
  return path;
}

std::string with_variables(std::string_view path) {
  constexpr std::string_view kNameLetters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_0123456789";
  std::string result;
  for (std::size_t dollar = path.find('$'); dollar != kNowhere; dollar = path.find('$')) {
    const std::size_t first = dollar + (path.substr(dollar).starts_with("${") ? 2 : 1);
    const std::string name(path.substr(first, path.find_first_not_of(kNameLetters, first) - first));
    const bool braced = first == dollar + 2;
    const bool whole = !name.empty() && (!braced || path.substr(first + name.size()).starts_with('}'));
    const std::size_t end = whole ? first + name.size() + (braced ? 1 : 0) : dollar + 1;
    const char* value = whole ? std::getenv(name.c_str()) : nullptr;
    const bool set = value != nullptr && *value != 0;
    if (whole && !set) spdlog::warn("the variable ${} is not set, so it stays as typed in the output's name", name);
    result += set ? std::string(path.substr(0, dollar)) + value : std::string(path.substr(0, end));
    path.remove_prefix(end);
  }
  return result + std::string(path);
}

/// The file may name its theory on a later line, so a value is good if any theory takes it.
bool parses(const Theories& theories, const RunOption& option, std::string_view value) {
  return std::ranges::any_of(theories, [&](const Theory* theory) {
    const RunOption* own = option.name == kTheoryOption ? &option : theory->find_option(option.name);
    Settings settings = default_settings(*theory);
    try {
      if (own != nullptr) own->apply(value, settings);
      return own != nullptr;
    } catch (const InputError&) {
      return false;
    }
  });
}

/// Semicolons also part the values of a list. So a text that parses as it stands has no comment.
std::string_view without_comment(const Theories& theories, const RunOption& option, std::string_view text) {
  if (parses(theories, option, text)) return text;
  for (std::size_t k = 0; k < text.size(); ++k) {
    if (!starts_comment(text.substr(k))) continue;
    if (text[k] == '%' && option.syntax == Syntax::kError && k == text.find('%')) {
      const std::string_view rest = without_terminator(trim(text.substr(k + 1)));
      if (rest.empty() || starts_comment(rest) || (k > 0 && text[k - 1] != ' ' && text[k - 1] != '\t'))
        return text.substr(0, k + 1);
      if (parses(theories, option, text.substr(0, k + 1)))
        throw InputError("that % could be a percentage or a comment; start the comment with #");
    }
    const bool list_goes_on =
        option.syntax == Syntax::kList && text[k] == ';' && trim(text.substr(k + 1)).find_first_of("0123456789.") == 0;
    if (!list_goes_on) return without_terminator(trim(text.substr(0, k)));
  }
  return without_terminator(text);
}

}  // namespace

bool starts_comment(std::string_view text) {
  return text.find_first_of("#;!%") == 0 || text.starts_with("//") || text.starts_with("/*");
}

std::string parameter_value(const Theories& theories, const RunOption& option, std::string_view text) {
  constexpr std::array<Marks, 4> kQuotes{{{"\"", "\""}, {"'", "'"}, {"\u201C", "\u201D"}, {"\u2018", "\u2019"}}};
  constexpr std::array<Marks, 3> kBrackets{{{"[", "]"}, {"(", ")"}, {"{", "}"}}};
  const bool file_name = option.syntax == Syntax::kOutput;
  text = trim(text);
  std::optional<std::string> value = enclosed(text, kQuotes, "quote");
  if (!value && !file_name && (value = enclosed(text, kBrackets, "bracket"))) {
    boost::replace_all(*value, ",", ", ");  // in brackets, 1,8 is two values
  }
  if (!value) {
    const std::size_t hash = text.find('#');
    const std::string_view bare = trim(text.substr(0, hash));
    value = file_name ? file_name_in(bare) : without_comment(theories, option, bare);
    if (value->empty() || (file_name && (bare.starts_with("; ") || bare.starts_with("! "))))
      throw InputError("the value is missing");
    if (file_name && hash == value->size()) {
      throw InputError("a # next to a file name is ambiguous; quote the name, or put a space before the comment");
    }
  }
  if (!file_name) return *value;
  if (!is_utf8(*value)) throw InputError("the file name is in an unknown code page; save the file as UTF-8");
  const std::size_t slash = value->starts_with('~') ? std::min(value->find('/'), value->size()) : 0;
  return with_home(value->substr(0, slash)) + with_variables(std::string_view(*value).substr(slash));
}

}  // namespace dualym
