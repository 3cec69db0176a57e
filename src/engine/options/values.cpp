#include "dualym/engine/options/values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

template <class Number>
std::optional<Number> whole_text_as(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

/// A number as Fortran, C or Python write it, such as 1.8d0, 1.8f or 10_000, in the plain form.
std::string plain_number(std::string_view text) {
  std::string plain = normalise(text);
  const auto digit_at = [&](std::size_t k) { return k < plain.size() && plain[k] >= '0' && plain[k] <= '9'; };
  const std::size_t last = plain.find_last_not_of("flu");
  if (last != std::string::npos && plain.size() - last <= 4 && (digit_at(last) || plain[last] == '.'))
    plain.resize(last + 1);
  for (std::size_t k = 1; k < plain.size(); ++k) {
    if (plain[k] == 'd') plain[k] = 'e';
    // Only between groups of three digits, as 1.8_8 is Fortran's kind and not 1.88.
    if (plain[k] == '_' && digit_at(k - 1) && digit_at(k + 1) && digit_at(k + 2) && digit_at(k + 3) && !digit_at(k + 4))
      plain.erase(k, 1);
  }
  return plain;
}

std::string with_plain_times(std::string_view text) {
  std::string plain = normalise(text);
  for (const char* times : {"\u00D7", "\xD7", "*", ","}) boost::replace_all(plain, times, "x");
  boost::replace_all(plain, "\u00B2", "^2");
  boost::replace_all(plain, "\u00B3", "^3");
  boost::replace_all(plain, "\u2074", "^4");
  return plain;
}

/// D-H, D-H:M, D-H:M:S, H:M:S or M:S.
double parse_slurm_time(const std::string& text) {
  const std::vector<std::string> days = split(text, "-");
  const std::vector<std::string> parts = split(days.back(), ":");
  if (days.size() > 2 || parts.size() > 3 || !all_digits(days.front().substr(0, 1)))
    throw InputError("it is not a positive duration");
  const auto field = [](const std::string& part) { return static_cast<double>(parse_count(part, 0, 1000000)); };
  double seconds = days.size() == 2 ? 86400 * field(days[0]) : 0;
  double unit = days.size() == 2 || parts.size() == 3 ? 3600 : 60;
  for (const std::string& part : parts) seconds += std::exchange(unit, unit / 60) * field(part);
  return seconds;
}

/// Numbers with units, as in 1h30m, added up.
double sum_of_units(std::string_view text, const std::vector<std::pair<std::string_view, double>>& units,
                    const char* hint) {
  double sum = 0;
  while (!text.empty()) {
    const std::size_t letters = std::min(text.find_first_not_of("0123456789. "), text.size());
    const std::size_t end = std::min(text.find_first_of("0123456789. ", letters), text.size());
    const auto unit =
        std::ranges::find(units, text.substr(letters, end - letters), [](const auto& entry) { return entry.first; });
    if (unit == units.end()) throw InputError(fmt::format("it needs a positive number and a unit, as in {}", hint));
    sum += parse_number(text.substr(0, letters)) * unit->second;
    text.remove_prefix(end);
  }
  return sum;
}

}  // namespace

double parse_number(std::string_view text) {
  const std::optional<double> value = whole_text_as<double>(plain_number(text));
  if (!value || !std::isfinite(*value)) throw InputError(fmt::format("{} is not a finite number", in_quotes(text)));
  return *value;
}

double parse_fraction(std::string_view text) {
  const std::vector<std::string> parts = split(trim(text) == "\u00BD" ? "1/2" : text, "/");
  const double value = parts.size() == 2 ? parse_number(parts[0]) / parse_number(parts[1]) : parse_number(text);
  if (!std::isfinite(value)) throw InputError(fmt::format("{} is not a finite number", in_quotes(text)));
  return value;
}

std::int64_t parse_count(std::string_view text, std::int64_t least, std::int64_t most) {
  const double value = parse_number(text);
  if (value != std::floor(value)) throw InputError(fmt::format("{} is not a whole number", in_quotes(text)));
  if (const std::vector<std::string> parts = split(trim(text), ".");
      parts.size() == 2 && parts[1] == "000" && parts[0].size() <= 3 && value != 0) {
    throw InputError(
        fmt::format("{} could be {:.0f} or {:.0f}; write it without the point", in_quotes(text), value, 1000 * value));
  }
  if (value < static_cast<double>(least) || value > static_cast<double>(most)) {
    throw InputError(fmt::format("{} is outside the limits {} to {}", in_quotes(text), least, most));
  }
  return static_cast<std::int64_t>(value);
}

std::uint64_t parse_seed(std::string_view text) {
  const std::string plain = plain_number(text);
  if (const auto seed = whole_text_as<std::uint64_t>(plain)) return *seed;
  if (const auto seed = whole_text_as<std::int64_t>(plain)) return static_cast<std::uint64_t>(*seed);
  throw InputError("it is not a 64-bit integer");
}

std::size_t parse_choice(std::string_view text, const std::vector<std::string_view>& choices) {
  std::string plain = normalise(text);
  std::ranges::replace_if(
      plain, [](char letter) { return letter == '_' || letter == ' '; }, '-');
  const auto found = std::ranges::find(choices, plain);
  if (found == choices.end()) throw InputError(fmt::format("the choices are {}", fmt::join(choices, ", ")));
  return found - choices.begin();
}

bool parse_switch(std::string_view text) {
  return parse_choice(text, {"true", "false", "yes", "no", "on", "off", "1", "0", ".true.", ".false.", "t", "f"}) % 2 ==
         0;
}

std::vector<std::string> parse_sides(std::string_view text, int most_power) {
  const std::string plain = with_plain_times(text);
  std::vector<std::string> sides;
  for (const std::string& factor :
       plain.find_first_of("x^") == std::string::npos ? words(plain, " ") : split(plain, "x")) {
    const std::vector<std::string> power = split(factor, "^");
    if (power.size() > 2) throw InputError("a side has at most one power");
    sides.insert(sides.end(), power.size() == 2 ? parse_count(power[1], 1, most_power) : 1, power[0]);
  }
  return sides;
}

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

double parse_sigmas(std::string_view text) {
  const double sigmas = parse_number(text);
  if (sigmas < 0.1 || sigmas > 10) throw InputError("it must lie within the limits 0.1 and 10");
  return sigmas;
}

double parse_seconds(std::string_view text) {
  const std::string plain = normalise(text);
  const double seconds =
      plain.find_first_of(":-") != std::string::npos
          ? parse_slurm_time(plain)
          : sum_of_units(plain, {{"ms", 1e-3}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}},
                         "90s, 30m or 12h, or SLURM's form 12:00:00");
  if (seconds <= 0 || seconds > 1e9) throw InputError("a duration must be positive and under 30 years");
  return seconds;
}

double parse_bytes(std::string_view text) {
  std::string plain = normalise(text);
  if (plain.ends_with('b')) plain.resize(plain.size() - (plain.ends_with("ib") ? 2 : 1));
  const double bytes = sum_of_units(plain, {{"k", 0x1p10}, {"m", 0x1p20}, {"g", 0x1p30}, {"t", 0x1p40}}, "500M or 4G");
  if (bytes < 0x1p10 || bytes > 0x1p50) throw InputError("a size must lie between 1K and 1024T");
  return bytes;
}

std::string format_seconds(double seconds) {
  const std::int64_t whole = std::llround(std::clamp(seconds, 0.0, 1e12));
  if (whole < 60) return fmt::format("{}s", whole);
  if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
  return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

}  // namespace dualym
