#include "dualym/engine/options/values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/su2/spin.hpp"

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

bool all_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string with_plain_times(std::string_view text) {
  std::string plain = normalise(text);
  for (const char* times : {"\u00D7", "\xD7", "*", ","}) boost::replace_all(plain, times, "x");
  return plain;
}

/// Four numbers, or one that stands for all.
Coord parse_four(std::string_view text, const char* what, int least) {
  std::string plain = with_plain_times(text);
  boost::replace_all(plain, "\u2074", "^4");
  std::vector<std::string> parts;
  for (const std::string& factor :
       plain.find_first_of("x^") == std::string::npos ? words(plain, " ") : split(plain, "x")) {
    const std::vector<std::string> power = split(factor, "^");
    if (power.size() > 2 || parts.size() > 4) parts.resize(5);
    parts.insert(parts.end(), power.size() == 2 ? parse_count(power[1], 1, 4) : 1, power[0]);
  }
  if (parts.size() == 1 && plain.find('^') == std::string::npos) parts.resize(4, std::string(parts[0]));
  if (parts.size() != 4) throw InputError(fmt::format("it needs four {}s, as in 8x8x8x4, or one for all", what));
  Coord result{};
  for (int mu = 0; mu < 4; ++mu) result[mu] = static_cast<int>(parse_count(parts[mu], least, kMaxExtent));
  return result;
}

/// Twelve digits make 1.0 + 3 * 0.1 the very number that "1.3" gives.
double twelve_digits(double value) { return parse_number(fmt::format("{:.12g}", value)); }

void append_range(const std::vector<std::string>& parts, std::vector<double>& betas) {
  if (parts.size() != 3) throw InputError("a range is first:last:step, as in 1.0:2.0:0.1");
  const double first = parse_beta(parts[0]);
  const double last = parse_beta(parts[1]);
  const double step = parse_number(parts[2]);
  if (step <= 0 || last < first) throw InputError("a range must rise, by a positive step");
  const double steps = (last - first) / step;
  if (steps > kMaxPoints)
    throw InputError(fmt::format("it has {:.3g} points, above the limit of {}", steps + 1, kMaxPoints));
  if (std::abs(steps - std::round(steps)) > 1e-6)
    throw InputError("both ends are included, so the step must divide the range");
  for (int k = 0; k <= std::lround(steps); ++k) betas.push_back(twelve_digits(first + k * step));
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

const std::vector<std::string_view> kActionNames{"heat-kernel", "wilson"};
const std::vector<std::string_view> kStartNames{"cold", "hot", "file"};
const std::vector<std::string_view> kEstimatorNames{"plain", "improved"};

}  // namespace

double parse_number(std::string_view text) {
  const std::optional<double> value = whole_text_as<double>(plain_number(text));
  if (!value || !std::isfinite(*value)) throw InputError(fmt::format("{} is not a finite number", in_quotes(text)));
  return *value;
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

Torus parse_lattice(std::string_view text) {
  const Coord extents = parse_four(text, "extent", 2);
  for (const int extent : extents) {
    if (extent % 2 != 0)
      throw InputError(fmt::format("the extent {} is odd; extents must be even, from 2 to {}", extent, kMaxExtent));
  }
  return {extents};
}

Coord parse_grid(std::string_view text) { return parse_four(text, "rank count", 1); }

double parse_beta(std::string_view text) {
  constexpr double kRounding = 1e-13;  // a thousand steps of numpy.arange stay within this
  double beta = parse_number(text);
  if (beta <= 0) throw InputError("beta must be positive");
  if (std::abs(twelve_digits(beta) - beta) <= kRounding * beta) beta = twelve_digits(beta);
  if (beta < kMinBeta || beta > kMaxBeta)
    throw InputError(fmt::format("beta must lie within the limits {} and {}", kMinBeta, kMaxBeta));
  return beta;
}

std::vector<double> parse_betas(std::string_view text) {
  std::string plain = normalise(text);
  for (const char* spaced : {" :", ": "}) {
    while (plain.find(spaced) != std::string::npos) boost::replace_all(plain, spaced, ":");
  }
  std::vector<double> betas;
  for (const std::string& group : words(plain, " ;")) {
    const std::vector<std::string> items = words(group, ",");
    if (items.size() == 2 && all_digits(items[0]) && all_digits(items[1])) {
      throw InputError(fmt::format(
          "it is ambiguous, as {0},{1} could be one value or two; write {0}.{1} or {0}.0,{1}.0", items[0], items[1]));
    }
    for (const std::string& item : items) {
      if (item.find(':') == std::string::npos) {
        betas.push_back(parse_beta(item));
      } else {
        append_range(split(item, ":"), betas);
      }
      if (betas.size() > kMaxPoints)
        throw InputError(fmt::format("it has more points than the limit of {}", kMaxPoints));
    }
  }
  if (betas.empty()) throw InputError("it holds no value");
  std::ranges::sort(betas);
  if (const auto twice = std::ranges::adjacent_find(betas, same_beta); twice != betas.end())
    throw InputError(fmt::format("{} is repeated", *twice));
  return betas;
}

int parse_two_j(std::string_view text) {
  const std::vector<std::string> parts = split(trim(text) == "\u00BD" ? "1/2" : text, "/");
  const double two_j = 2 * parse_number(parts[0]) / (parts.size() == 2 ? parse_number(parts[1]) : 1);
  if (parts.size() > 2 || two_j != std::floor(two_j) || two_j < 0)
    throw InputError("a spin is a multiple of 1/2, such as 1, 3/2 or 1.5");
  if (two_j > kMaxTwoJ) throw InputError(fmt::format("spins above {} are beyond the limit", kMaxTwoJ / 2));
  return static_cast<int>(two_j);
}

Cutoff parse_cutoff(std::string_view text) {
  if (normalise(text) == "none") return {};
  const int two_j = parse_two_j(text);
  if (two_j == 0) throw InputError("the lowest cut-off is 1/2");
  return two_j;
}

Action parse_action(std::string_view text) { return static_cast<Action>(parse_choice(text, kActionNames)); }

const Algorithm& parse_algorithm(std::string_view text) {
  std::vector<std::string_view> names;
  for (const Algorithm* algorithm : algorithms()) names.push_back(algorithm->name);
  return *algorithms()[parse_choice(text, names)];
}

int parse_distance(std::string_view text, const Torus& torus) {
  const int most = torus.extents[0] / 2;
  return with_context(
      fmt::format("the distances that fit {} are 1 to {}, which is L0 / 2", format_extents(torus.extents), most),
      [&] { return static_cast<int>(parse_count(text, 1, most)); });
}

void parse_loop(std::string_view text, const Torus& torus, Charges& charges) {
  const std::string plain = with_plain_times(text);
  const std::vector<std::string> sides = plain.find('x') == std::string::npos ? words(plain, " ") : split(plain, "x");
  const int most_r = torus.extents[0] - 1;
  const int most_t = torus.extents[3] - 1;
  with_context(fmt::format("the loops that fit {} are 1x1 to {}x{}", format_extents(torus.extents), most_r, most_t),
               [&] {
                 if (sides.size() != 2) throw InputError("it needs the two sides RxT");
                 charges.loop_r = static_cast<int>(parse_count(sides[0], 1, most_r));
                 charges.loop_t = static_cast<int>(parse_count(sides[1], 1, most_t));
               });
}

std::optional<SlabScheme> parse_multilevel(std::string_view text) {
  constexpr int kMostSubUpdates = 1000000;
  if (normalise(text) == "auto") return {};
  if (normalise(text) == "off") return SlabScheme{};
  return with_context("it is auto, off or a number of sub-updates, which may have a thickness as in 100:4 or 20:4/8:2",
                      [&] {
                        std::vector<int> numbers;
                        const std::vector<std::string> levels = split(text, "/");
                        for (const std::string& level : levels) {
                          const std::vector<std::string> parts = split(level, ":");
                          if (levels.size() > 2 || parts.size() > 2 || parts.size() < levels.size())
                            throw InputError("this is none of those");
                          numbers.push_back(static_cast<int>(parse_count(parts[0], 1, kMostSubUpdates)));
                          if (parts.size() == 2)
                            numbers.push_back(static_cast<int>(parse_count(parts[1], 1, kMaxExtent)));
                        }
                        numbers.resize(4);
                        return SlabScheme{numbers[0], numbers[1], numbers[2], numbers[3]};
                      });
}

Start parse_start(std::string_view text) { return static_cast<Start>(parse_choice(text, kStartNames)); }

bool parse_estimator(std::string_view text) { return parse_choice(text, kEstimatorNames) == 1; }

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

// Offsets into a tensor have 32 bits.
double parse_contraction_memory(std::string_view text) {
  const double bytes = parse_bytes(text);
  if (bytes > 0x1p34) throw InputError("the limit is 16G");
  return bytes;
}

double parse_contraction_work(std::string_view text) {
  return static_cast<double>(parse_count(text, 1, 1'000'000'000'000));
}

std::string format_extents(const Coord& extents) { return fmt::format("{}", fmt::join(extents, "x")); }

std::string format_cutoff(Cutoff cutoff) {
  if (!cutoff) return "none";
  return *cutoff % 2 == 0 ? std::to_string(*cutoff / 2) : std::to_string(*cutoff) + "/2";
}

double top_spin(Cutoff cutoff) { return cutoff ? *cutoff / 2.0 : std::numeric_limits<double>::infinity(); }

std::string format_loop(const Charges& charges) {
  return charges.loop_r == 0 ? "none" : fmt::format("{}x{}", charges.loop_r, charges.loop_t);
}

std::string format_multilevel(const std::optional<SlabScheme>& multilevel) {
  if (!multilevel) return "auto";
  const auto [updates, thickness, inner_updates, inner_thickness] = *multilevel;
  if (thickness == 0) return updates == 0 ? "off" : std::to_string(updates);
  return fmt::format("{}:{}", updates, thickness) +
         (inner_updates > 0 ? fmt::format("/{}:{}", inner_updates, inner_thickness) : "");
}

std::string format_start(Start start) { return std::string(kStartNames[static_cast<int>(start)]); }

std::string format_action(Action action) { return std::string(kActionNames[static_cast<int>(action)]); }

std::string format_estimator(bool improved) { return std::string(kEstimatorNames[improved ? 1 : 0]); }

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
