#include "dualym/engine/options/text.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <numeric>
#include <utility>

#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

using namespace std::string_view_literals;

constexpr std::array kSpaces{" "sv,      "\t"sv,     "\f"sv,     "\v"sv,     "\x1A"sv,  "\u00A0"sv,
                             "\u2009"sv, "\u202F"sv, "\u200B"sv, "\u3000"sv, "\uFEFF"sv};
constexpr std::array kDashes{"\u2010"sv, "\u2011"sv, "\u2013"sv, "\u2212"sv};

template <class Unit>
std::string from_wide(std::string_view bytes, bool big_endian) {
  if (bytes.size() % sizeof(Unit) != 0) throw InputError("it ends in the middle of a character");
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), 0);
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    const std::size_t place = big_endian ? sizeof(Unit) - 1 - k % sizeof(Unit) : k % sizeof(Unit);
    units[k / sizeof(Unit)] |= static_cast<Unit>(static_cast<Unit>(static_cast<unsigned char>(bytes[k])) << 8 * place);
  }
  try {
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw InputError("it is not a text file");
  }
}

std::string to_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return from_wide<char32_t>(bytes, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return from_wide<char32_t>(bytes, true);
  // With no byte-order mark, UTF-16 shows in the zero half of its first character.
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return from_wide<char16_t>(bytes, false);
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0)) return from_wide<char16_t>(bytes, true);
  return std::string(bytes);
}

/// The length of the character at the start of a text, or 0 if that is not UTF-8.
std::size_t character_length(std::string_view text) {
  namespace utf = boost::locale::utf;
  const char* next = text.data();
  const utf::code_point code = utf::utf_traits<char>::decode(next, text.data() + text.size());
  return code == utf::illegal || code == utf::incomplete ? 0 : next - text.data();
}

/// Copies a text, but writes each control character and stray byte with `escape`.
template <class Escape>
std::string escaped(std::string_view text, Escape escape) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const auto byte = static_cast<unsigned char>(text.front());
    result += length == 0 || byte < 0x20 || byte == 0x7F ? escape(byte) : std::string(text.substr(0, length));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 1; k <= b.size(); ++k) {
      diagonal = std::exchange(row[k], std::min({row[k] + 1, row[k - 1] + 1, diagonal + (letter == b[k - 1] ? 0 : 1)}));
    }
  }
  return row.back();
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path, std::size_t most_bytes) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(most_bytes + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file.is_open() || file.bad()) throw InputError(fmt::format("it cannot be read: {}", std::strerror(errno)));
  bytes.resize(file.gcount());
  if (bytes.size() > most_bytes)
    throw InputError(fmt::format("it is larger than the limit of {} MiB", most_bytes >> 20));
  return bytes;
}

std::vector<std::string> decode_lines(std::string_view bytes) {
  std::string text = to_utf8(bytes);
  if (text.find('\0') != std::string::npos) throw InputError("it is not a text file");
  boost::replace_all(text, "\r\n", "\n");
  return split(text, "\r\n");
}

std::string_view trim(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string normalise(std::string_view text) {
  std::string result(trim(text));
  for (const std::string_view space : kSpaces) boost::replace_all(result, space, " ");
  for (const std::string_view dash : kDashes) boost::replace_all(result, dash, "-");
  for (char& letter : result) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return result;
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> pieces;
  for (;;) {
    const std::size_t end = text.find_first_of(separators);
    pieces.emplace_back(text.substr(0, end));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::vector<std::string> words(std::string_view text, std::string_view separators) {
  std::vector<std::string> pieces = split(text, separators);
  std::erase(pieces, "");
  return pieces;
}

bool is_utf8(std::string_view text) {
  while (!text.empty() && character_length(text) > 0) text.remove_prefix(character_length(text));
  return text.empty();
}

std::string printable(std::string_view text) {
  return escaped(text, [](unsigned byte) { return fmt::format("\\x{:02X}", byte); });
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kLongest = 400;
  return "'" + printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "...'" : "'");
}

std::string shell_word(std::string_view name) {
  const bool readable = is_utf8(name);
  std::string word = name.starts_with('-') ? "./" : "";
  for (const char letter : name) {
    const auto byte = static_cast<unsigned char>(letter);
    if (byte < ' ' || byte == 0x7f || (byte > 0x7f && !readable)) {
      word += fmt::format("$'\\x{:02x}'", byte);
      continue;
    }
    if (byte < 0x7f && std::isalnum(byte) == 0 && std::string_view("_./-+,:@%=").find(letter) == std::string_view::npos)
      word += '\\';
    word += letter;
  }
  return word;
}

std::string json_string(std::string_view text) {
  std::string plain(text);
  boost::replace_all(plain, "\\", "\\\\");
  boost::replace_all(plain, "\"", "\\\"");
  return '"' + escaped(plain, [](unsigned byte) { return fmt::format("\\u{:04x}", byte < 0x80 ? byte : 0xFFFD); }) +
         '"';
}

std::string csv_field(std::string_view text) {
  std::string field = (text.find_first_of("=+-@\t\r") == 0 ? "'" : "") + std::string(text);
  if (field.find_first_of(",;\"\r\n\t") == std::string::npos) return field;
  return '"' + boost::replace_all_copy(field, "\"", "\"\"") + '"';
}

std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates) {
  word = word.substr(0, 100);
  const auto edits = [&](std::string_view candidate) -> std::size_t {
    return word.size() > 2 && candidate.starts_with(word) ? 1 : edit_distance(word, candidate);
  };
  const std::string_view best = *std::ranges::min_element(candidates, {}, edits);
  return edits(best) <= (word.size() + 2) / 3 && edits(best) < word.size() ? best : "";
}

}  // namespace dualym
