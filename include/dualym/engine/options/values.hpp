// Numbers, choices, times and sizes, to and from text. Each parser throws InputError with the cause.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dualym {

double parse_number(std::string_view text);
/// It may be written as 3/2.
double parse_fraction(std::string_view text);
/// A whole number, which may be written as 1e6.
std::int64_t parse_count(std::string_view text, std::int64_t least, std::int64_t most);
/// Negative seeds stand for their two's complement.
std::uint64_t parse_seed(std::string_view text);
bool parse_switch(std::string_view text);
/// The position of a word among the choices.
std::size_t parse_choice(std::string_view text, const std::vector<std::string_view>& choices);
/// The number of standard errors that a table shows.
double parse_sigmas(std::string_view text);
double parse_seconds(std::string_view text);
double parse_bytes(std::string_view text);

/// The numbers, still as text, of 8x8x4, 8 8 4 or 8^2x4. A power may be at most `most_power`.
std::vector<std::string> parse_sides(std::string_view text, int most_power);

bool all_digits(std::string_view text);

std::string format_seconds(double seconds);
std::string format_bytes(double bytes);

}  // namespace dualym
