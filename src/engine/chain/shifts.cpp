// share/python/dualym/shifts.py is its counterpart.

#include "dualym/engine/chain/shifts.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <span>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// The places of the points that differ in one coupling alone, in its rising order.
struct Line {
  const Observable* shift = nullptr;
  std::size_t coupling = 0;
  std::vector<std::size_t> all;
  std::vector<std::size_t> with_signal;  ///< the last is the reference

  [[nodiscard]] bool ends_at_its_reference() const { return all.size() > 1 && with_signal.back() == all.back(); }
  [[nodiscard]] bool has_a_shift() const { return with_signal.size() > 1 || ends_at_its_reference(); }
};

/// Those of every shift that have any signal.
std::vector<Line> lines_of(const Design& design, const CouplingNames& names, const std::vector<Point>& points) {
  std::vector<Line> found;
  for (const Observable& shift : design.derived) {
    if (shift.shift_of.empty() || names.empty()) continue;
    const std::size_t coupling = std::ranges::find(names, shift.shift_along) - names.begin();
    std::map<Couplings, Line> lines;
    for (std::size_t place = 0; place < points.size(); ++place) {
      Couplings others = points[place].couplings;
      others.at(coupling) = 0;
      Line& line = lines.try_emplace(others, Line{.shift = &shift, .coupling = coupling}).first->second;
      line.all.push_back(place);
      if (!std::isnan(points[place][shift.shift_of].sigma)) line.with_signal.push_back(place);
    }
    for (const auto& [others, line] : lines) {
      if (!line.with_signal.empty()) found.push_back(line);
    }
  }
  return found;
}

bool has_a_warning(const Point& point) {
  const auto is_its_own = [](const Finding& finding) { return finding.kind.code != rules::NOTHING_HIGHER.code; };
  return std::ranges::any_of(point.findings, is_its_own) ||
         std::ranges::any_of(point.ensembles, [](const auto& named) { return !named.second.findings.empty(); });
}

std::vector<Estimate>& estimates_of(const Observable& shift, Point& point) {
  const auto name_of = [](const Result& result) { return result.observable.name; };
  return std::ranges::find(point.results, shift.name, name_of)->values;
}

Estimate difference(const Estimate& own, const Estimate& base) {
  return {.mean = own.mean - base.mean, .sigma = std::hypot(own.sigma, base.sigma)};
}

void add_shift(const Line& line, std::vector<Point>& points) {
  const Observable& shift = *line.shift;
  Point& reference = points[line.with_signal.back()];
  const auto warn_once = [&](const Wording& kind, Point& point) {
    const std::string value = format_coupling(reference.couplings[line.coupling]);
    const Fields fields{{"name", shift.name}, {"coupling", shift.shift_along}, {"value", value}};
    if (!has_code(point.findings, kind)) point.findings.push_back({.kind = kind, .fields = fields, .general = true});
  };
  for (const std::size_t place : std::span(line.with_signal).first(line.with_signal.size() - 1)) {
    Point& point = points[place];
    std::ranges::transform(point.values(shift.shift_of), reference.values(shift.shift_of),
                           estimates_of(shift, point).begin(), difference);
    if (!line.ends_at_its_reference()) warn_once(rules::LEFT_OUT, point);
    if (has_a_warning(reference)) warn_once(rules::DOUBTFUL_SHIFT, point);
  }
  if (line.ends_at_its_reference()) {
    std::ranges::fill(estimates_of(shift, reference), Estimate{.mean = 0, .sigma = 0});
  } else {
    warn_once(rules::NOTHING_HIGHER, reference);
  }
}

}  // namespace

void add_shifts(const Design& design, const CouplingNames& names, std::vector<Point>& points) {
  for (const Line& line : lines_of(design, names, points)) add_shift(line, points);
}

std::map<Couplings, ShiftReferences> shift_references(const Design& design, const CouplingNames& names,
                                                      const std::vector<Point>& points) {
  ShiftReferences none;
  for (const Observable& observable : design.derived) {
    if (!observable.shift_of.empty()) none.try_emplace(observable.name);
  }
  std::map<Couplings, ShiftReferences> references;
  for (const Point& point : points) references[point.couplings] = none;
  for (const Line& line : lines_of(design, names, points)) {
    if (!line.has_a_shift()) continue;
    const std::size_t reference = line.with_signal.back();
    for (const std::size_t place : line.with_signal) {
      references[points[place].couplings][line.shift->name] = {.coupling = points[reference].couplings[line.coupling],
                                                               .is_this_point = place == reference};
    }
  }
  return references;
}

}  // namespace dualym
