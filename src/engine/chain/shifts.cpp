// share/python/dualym/shifts.py is its twin.

#include "dualym/engine/chain/shifts.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// The points that differ in one coupling alone, in its rising order.
std::map<Couplings, std::vector<Point*>> lines_along(std::size_t coupling, std::vector<Point>& points) {
  std::map<Couplings, std::vector<Point*>> lines;
  for (Point& point : points) {
    Couplings others = point.couplings;
    others.at(coupling) = 0;
    lines[others].push_back(&point);
  }
  return lines;
}

bool has_a_warning(const Point& point) {
  return !point.findings.empty() ||
         std::ranges::any_of(point.ensembles, [](const auto& named) { return !named.second.findings.empty(); });
}

void add_shift(const Observable& shift, std::size_t coupling, const std::vector<Point*>& line) {
  const auto has_signal = [&](const Point* point) { return !std::isnan((*point)[shift.shift_of].sigma); };
  const auto last = std::find_if(line.rbegin(), line.rend(), has_signal);
  if (last == line.rend()) return;
  const Estimate reference = (**last)[shift.shift_of];
  for (Point* point : line) {
    if (!has_signal(point)) continue;
    const Estimate own = (*point)[shift.shift_of];
    const auto result =
        std::ranges::find(point->results, shift.name, [](const Result& one) { return one.observable.name; });
    result->values[0] = {.mean = own.mean - reference.mean,
                         .sigma = point == *last ? 0 : std::hypot(own.sigma, reference.sigma)};
    const Fields fields{{"name", shift.name}, {"coupling", shift.shift_along}, {"value", (*last)->couplings[coupling]}};
    if (last != line.rbegin()) point->findings.push_back({.kind = rules::LEFT_OUT, .fields = fields, .general = true});
    if (point != *last && has_a_warning(**last))
      point->findings.push_back({.kind = rules::DOUBTFUL_SHIFT, .fields = fields, .general = true});
  }
}

}  // namespace

void add_shifts(const Design& design, const CouplingNames& names, std::vector<Point>& points) {
  for (const Observable& shift : design.derived) {
    if (shift.shift_of.empty() || names.empty()) continue;
    const std::size_t coupling = std::ranges::find(names, shift.shift_along) - names.begin();
    for (const auto& [others, line] : lines_along(coupling, points)) add_shift(shift, coupling, line);
  }
}

}  // namespace dualym
