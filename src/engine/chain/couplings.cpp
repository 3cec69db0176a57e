#include "dualym/engine/chain/couplings.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "dualym/engine/support/fields.hpp"

namespace dualym {

bool same_coupling(double a, double b) { return std::abs(a - b) <= 1e-12 * std::max(std::abs(a), std::abs(b)); }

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
  for (std::size_t k = 0; k < names.size(); ++k) text += fmt::format("{}{} {}", k > 0 ? ", " : "", names[k], point[k]);
  return text;
}

std::string point_names(const CouplingNames& names, std::span<const Couplings> points) {
  if (names.size() == 1) return fmt::format("{} {}", names.front(), fmt::join(distinct_values(points, 0), ", "));
  return joined(points, "; ", [&](const Couplings& point) { return point_name(names, point); });
}

std::string point_options(const CouplingNames& names, const Couplings& point) {
  std::string text;
  for (std::size_t k = 0; k < names.size(); ++k)
    text += fmt::format("{}--{} {:.12g}", k > 0 ? " " : "", names[k], point[k]);
  return text;
}

}  // namespace dualym
