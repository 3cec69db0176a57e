// Reading text as people save it, and writing users' text so that it stays text.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace dualym {

/// The bytes of a file. Throws InputError if it cannot be read or has more than `most_bytes`.
std::string read_text_file(const std::filesystem::path& path, std::size_t most_bytes);

/// The lines of a text in UTF-8, UTF-16 or UTF-32, with any line ends, as UTF-8. Bytes that are not UTF-8 pass through.
std::vector<std::string> decode_lines(std::string_view bytes);

/// Drops white space at both ends, no-break and zero-width spaces included.
std::string_view trim(std::string_view text);
/// Lower case and trimmed, with ASCII in place of typographic spaces and dashes. For anything but file names.
std::string normalise(std::string_view text);
std::vector<std::string> split(std::string_view text, std::string_view separators);
/// The same without the empty pieces.
std::vector<std::string> words(std::string_view text, std::string_view separators);

bool is_utf8(std::string_view text);
/// With control characters and stray bytes as \xNN.
std::string printable(std::string_view text);
/// Printable, in quotes, and cut short if it is very long: for messages.
std::string in_quotes(std::string_view text);
/// A file name as one word of a shell's command, which no option begins like.
std::string shell_word(std::string_view name);
std::string json_string(std::string_view text);
/// Quoted where needed, and with an apostrophe in front if a spreadsheet would take it for a formula.
std::string csv_field(std::string_view text);

/// The candidate that the fewest edits reach, or nothing if none is near.
std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates);

}  // namespace dualym
