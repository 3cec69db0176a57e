#include "dualym/engine/options/coupling_lists.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <string>

#include "dualym/engine/chain/couplings.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/fields.hpp"

namespace dualym {
namespace {

using ParseValue = double (*)(std::string_view);

/// Twelve digits make 1.0 + 3 * 0.1 the very number that "1.3" gives.
std::string twelve_digits(double value) { return fmt::format("{:.12g}", value); }

void append_range(const std::vector<std::string>& parts, ParseValue parse, std::vector<double>& values) {
  if (parts.size() != 3) throw InputError("a range is first:last:step, as in 1.0:2.0:0.1");
  const double first = parse(parts[0]);
  const double last = parse(parts[1]);
  const double step = parse_fraction(parts[2]);
  if (std::isinf(last)) throw InputError("a range must end at a number");
  if (step <= 0 || last < first) throw InputError("a range must rise, by a positive step");
  const double steps = (last - first) / step;
  if (steps > kMaxPoints)
    throw InputError(fmt::format("it has {:.3g} points, above the limit of {}", steps + 1, kMaxPoints));
  if (std::abs(steps - std::round(steps)) > 1e-6)
    throw InputError("both ends are included, so the step must divide the range");
  for (int k = 0; k <= std::lround(steps); ++k) values.push_back(parse(twelve_digits(first + k * step)));
}

std::string without_spaces_round_colons(std::string text) {
  for (const char* spaced : {" :", ": "}) {
    while (text.find(spaced) != std::string::npos) boost::replace_all(text, spaced, ":");
  }
  return text;
}

void check_no_decimal_comma(const std::vector<std::string>& items) {
  if (items.size() != 2 || !all_digits(items[0]) || !all_digits(items[1])) return;
  throw InputError(fmt::format("it is ambiguous, as {0},{1} could be one value or two; write {0}.{1} or {0}.0,{1}.0",
                               items[0], items[1]));
}

}  // namespace

double parse_decimal(std::string_view text) {
  constexpr double kRounding = 1e-13;  // a thousand steps of numpy.arange stay within this
  const double value = parse_number(text);
  const double shorter = parse_number(twelve_digits(value));
  return std::abs(shorter - value) <= kRounding * std::abs(value) ? shorter : value;
}

std::vector<double> parse_coupling_list(std::string_view text, ParseValue parse) {
  std::vector<double> values;
  for (const std::string& group : words(without_spaces_round_colons(normalise(text)), " ;")) {
    const std::vector<std::string> items = words(group, ",");
    check_no_decimal_comma(items);
    for (const std::string& item : items) {
      if (item.find(':') == std::string::npos) {
        values.push_back(parse(item));
      } else {
        append_range(split(item, ":"), parse, values);
      }
      if (values.size() > kMaxPoints)
        throw InputError(fmt::format("it has more points than the limit of {}", kMaxPoints));
    }
  }
  if (values.empty()) throw InputError("it holds no value");
  std::ranges::sort(values);
  if (const auto twice = std::ranges::adjacent_find(values, same_coupling); twice != values.end())
    throw InputError(fmt::format("{} is repeated", show_coupling(*twice)));
  return values;
}

std::string format_coupling_list(const std::vector<double>& values) {
  return joined(values, ",", [&](double value) {
    const std::string text = show_coupling(value);
    return values.size() == 2 && all_digits(text) ? text + ".0" : text;
  });
}

}  // namespace dualym
