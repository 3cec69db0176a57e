#include "dualym/engine/chain/couplings.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "dualym/engine/support/fields.hpp"

namespace dualym {

std::string show_coupling(double value) { return std::isinf(value) ? kNoLimit : fmt::to_string(value); }

std::string format_coupling(double value) { return std::isinf(value) ? kNoLimit : fmt::format("{:.12g}", value); }

bool same_coupling(double a, double b) {
  return a == b || std::abs(a - b) <= 1e-12 * std::min(std::abs(a), std::abs(b));
}

bool same_point(const Couplings& a, const Couplings& b) { return std::ranges::equal(a, b, same_coupling); }

std::vector<Couplings> all_combinations(const std::vector<std::vector<double>>& lists) {
  std::vector<Couplings> points{{}};
  for (const std::vector<double>& values : lists) {
    for (const Couplings& start : std::exchange(points, {})) {
      for (const double value : values) points.emplace_back(start).push_back(value);
    }
  }
  return points;
}

std::vector<double> distinct_values(std::span<const Couplings> points, std::size_t coupling) {
  std::set<double> values;
  for (const Couplings& point : points) values.insert(point[coupling]);
  return {values.begin(), values.end()};
}

std::string point_name(const CouplingNames& names, const Couplings& point) {
  std::string text;
  for (std::size_t k = 0; k < names.size(); ++k)
    text += fmt::format("{}{} {}", k > 0 ? ", " : "", names[k], show_coupling(point[k]));
  return text;
}

std::string point_names(const CouplingNames& names, std::span<const Couplings> points) {
  if (names.size() == 1)
    return fmt::format("{} {}", names.front(), joined(distinct_values(points, 0), ", ", show_coupling));
  return joined(points, "; ", [&](const Couplings& point) { return point_name(names, point); });
}

std::string point_options(const CouplingNames& names, const Couplings& point) {
  std::string text;
  for (std::size_t k = 0; k < names.size(); ++k)
    text += fmt::format("{}--{} {}", k > 0 ? " " : "", names[k], format_coupling(point[k]));
  return text;
}

}  // namespace dualym
