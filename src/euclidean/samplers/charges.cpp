#include "dualym/euclidean/samplers/charges.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

#include "dualym/euclidean/samplers/observables.hpp"
#include "dualym/euclidean/samplers/polyakov_map.hpp"

namespace dualym::euclidean {
namespace {

constexpr Wording kFlatCorrelator{
    "deconfined", "G is flat, as in the deconfined phase, so there is no string, and string_tension is not one"};
constexpr Wording kPastTheTransition{"deconfined",
                                     "this beta is past the transition, which is at about {critical:.2f} for L3 = "
                                     "{period}, so there is no string, and string_tension is not one"};

/// Of the Wilson action.
double critical_beta(int period) {
  constexpr double kAtTwo = 1.8738;
  constexpr double kAtFour = 2.299;
  constexpr double kSlope = 0.31;  // in ln L3, fitted to L3 = 6 and 8
  return period == 2 ? kAtTwo : kAtFour + kSlope * std::log(period / 4.0);
}

bool is_flat(const Model& model, const Estimate& last_force) {
  constexpr double kFlatDecays = 2.5;  // decay lengths of G in L0. At the transition, a cube has about 3.
  const Coord& extents = model.torus.extents;
  const double rate = kFlatDecays / extents[0];
  const double from_the_middle = extents[0] / 2.0 - model.charges.polyakov;
  const double least_fall = std::log(std::cosh(rate * (from_the_middle + 1)) / std::cosh(rate * from_the_middle));
  return extents[3] * (last_force.mean + 2 * last_force.sigma) < least_fall;
}

std::vector<Axis> loop_axes(const Charges& charges) {
  return {Axis::counting("r", 1, charges.loop_r), Axis::counting("t", 1, charges.loop_t)};
}

Observable tube_width(const Charges& charges) {
  Observable width{"flux_tube_width",
                   "the mean square transverse distance of flux_tube, half way between the charges",
                   {},
                   Role::kTabled};
  if (charges.shorter_tubes.empty()) {
    width.condition = "R=" + std::to_string(charges.flux_tube);
    return width;
  }
  width.axes.push_back({"r", {}});
  for (const int distance : charges.tubes()) width.axes[0].labels.push_back(std::to_string(distance));
  return width;
}

std::vector<int> counting(int first, int count) {
  std::vector<int> values(count);
  for (int& value : values) value = first++;
  return values;
}

}  // namespace

Observable polyakov_correlator(const Model& model) {
  return {"polyakov_correlator",
          "G(r), the mean product of two Polyakov loops",
          {Axis::counting("r", 1, model.charges.polyakov)},
          Role::kTabled};
}

Observable wilson_loop(const Model& model) {
  return {"wilson_loop", "W(r, t), the mean of half the trace round a rectangle", loop_axes(model.charges),
          Role::kTabled};
}

std::vector<Observable> derived_from_charges(const Model& model) {
  const Charges& charges = model.charges;
  std::vector<Observable> results;
  if (charges.polyakov > 0) {
    const Axis from_two = Axis::counting("r", 2, charges.polyakov);
    results = {
        {"potential", "V(r) = -ln G(r) / L3", polyakov_correlator(model).axes, Role::kTabled},
        {"force", "V(r) - V(r - 1)", {from_two}, Role::kTabled},
        {"string_tension", "the force, freed of the string that goes round the other way", {from_two}, Role::kTabled}};
  }
  if (charges.loop_r > 0) {
    results.push_back({"log_wilson_loop", "ln W(r, t)", loop_axes(charges)});
    results.push_back(
        {"creutz_ratio", "-ln [W(r, t) W(r - 1, t - 1) / W(r - 1, t) W(r, t - 1)]", loop_axes(charges), Role::kTabled});
  }
  if (charges.flux_tube > 0) {
    const std::string condition = "R=" + std::to_string(charges.flux_tube);
    Observable tube{.name = "flux_tube",
                    .meaning = "the excess of the plaquette round a Polyakov pair",
                    .axes = {plane_axis()},
                    .condition = condition};
    for (int mu = 0; mu < 3; ++mu)
      tube.axes.push_back(Axis::counting("x" + std::to_string(mu), 0, model.torus.extents[mu] - 1));
    results.push_back(tube);
    results.push_back({.name = "flux_tube_total",
                       .meaning = "that excess, summed over all plaquettes",
                       .role = Role::kTabled,
                       .condition = condition});
    results.push_back(tube_width(charges));
  }
  if (charges.polyakov_map) std::ranges::copy(map_results(model), std::back_inserter(results));
  return results;
}

void define_potential(const Model& model, const Formula& log_correlator, FormulaSheet& sheet) {
  const int most = model.charges.polyakov;
  const double time = model.torus.extents[3];
  const Formula potential = sheet.define("potential", log_correlator / -time);
  const Formula force =
      sheet.define("force", potential.take(counting(1, most - 1)) - potential.take(counting(0, most - 1)));
  std::vector<Formula> from_the_middle;
  for (int r = 2; r <= most; ++r) from_the_middle.emplace_back(model.torus.extents[0] / 2.0 - r);
  sheet.define("string_tension", cosh_rate(force * time, Formula::list(from_the_middle)) / time);
}

void define_creutz_ratios(const Model& model, const Formula& log_loop, FormulaSheet& sheet) {
  const Charges& charges = model.charges;
  // Entry 0 stands for every loop with a side of 0.
  const Formula logs =
      sheet.define("log_loops_from_0", Formula::list({0.0, sheet.define("log_wilson_loop", log_loop)}));
  const auto smaller_by = [&](int less_r, int less_t) {
    std::vector<int> entries;
    for (int r = 1 - less_r; r <= charges.loop_r - less_r; ++r) {
      for (int t = 1 - less_t; t <= charges.loop_t - less_t; ++t)
        entries.push_back(r * t == 0 ? 0 : (r - 1) * charges.loop_t + t);
    }
    return logs.take(entries);
  };
  sheet.define("creutz_ratio", smaller_by(1, 0) + smaller_by(0, 1) - smaller_by(0, 0) - smaller_by(1, 1));
}

// Of the plane 03, which is the electric field along the tube. At an even distance the two middle plaquettes are alike.
void define_tube_width(const Model& model, FormulaSheet& sheet) {
  constexpr int kPlane03 = 2;
  const Coord& extents = model.torus.extents;
  const auto square = [&](int mu, int x) { return std::min(x * x, (extents[mu] - x) * (extents[mu] - x)); };
  std::vector<Formula> squares;
  for (int x1 = 0; x1 < extents[1]; ++x1) {
    for (int x2 = 0; x2 < extents[2]; ++x2) squares.emplace_back(square(1, x1) + square(2, x2));
  }
  std::vector<Formula> widths;
  for (const int distance : model.charges.tubes()) {
    const int area = extents[1] * extents[2];
    const Formula middle = Formula::line(model.charges.tube_name("flux_tube", distance))
                               .take(counting((kPlane03 * extents[0] + distance / 2) * area, area));
    widths.push_back(sum(middle * Formula::list(squares)) / sum(middle));
  }
  if (!widths.empty()) sheet.define("flux_tube_width", Formula::list(widths));
}

// At a short distance the Coulomb force hides that G levels off, so the Wilson action's known transition counts too.
void check_confinement(const Model& model, Point& point) {
  constexpr double kMargin = 0.005;
  if (model.charges.polyakov < 2) return;
  const int period = model.torus.extents[3];
  if (is_flat(model, point.values("force").back())) {
    point.findings.push_back({kFlatCorrelator});
  } else if (model.action == Action::kWilson && beta_of(point) > critical_beta(period) + kMargin) {
    point.findings.push_back({kPastTheTransition, {{"critical", critical_beta(period)}, {"period", period}}});
  }
}

// The pair is mirrored in each direction of space, and directions 1 and 2 swap if their extents are equal. In twice the
// coordinates of a plaquette's centre, the odd ones are the directions of space that it spans, which fixes its plane.
FluxOrbits::FluxOrbits(const Model& model, int distance)
    : extents_(model.torus.extents), suffix_(model.charges.tube_name("", distance)) {
  const Coord mirrors{2 * distance, 0, 0, 0};
  std::map<Coord, int> numbers;
  for (int plane = 0; plane < 6; ++plane) {
    Box{{}, {1, extents_[2], extents_[1], extents_[0]}}.for_each([&](const Coord& reversed) {
      Coord centre{};
      for (int mu = 0; mu < 3; ++mu) {
        const int twice = 2 * reversed[3 - mu] + static_cast<int>(std::ranges::count(kPlanes[plane], mu));
        centre[mu] = std::min(twice, (mirrors[mu] - twice + 2 * extents_[mu]) % (2 * extents_[mu]));
      }
      if (extents_[1] == extents_[2] && centre[1] > centre[2]) std::swap(centre[1], centre[2]);
      const int orbit = orbits_.emplace_back(numbers.emplace(centre, count()).first->second);
      if (orbit == count()) {
        sizes_.push_back(0);
        planes_.push_back(plane);
      }
      ++sizes_[orbit];
    });
  }
}

Observable FluxOrbits::observable(std::string name, std::string meaning) const {
  return {std::move(name), std::move(meaning), {Axis::counting("orbit", 0, count() - 1)}, Role::kIngredient};
}

void FluxOrbits::define_flux_tube(const Formula& field, const Formula& background, FormulaSheet& sheet) const {
  // An orbit may hold plaquettes of two planes that the lattice does not tell apart, so both count in its background.
  constexpr std::array<int, 6> kWith1And2Swapped{1, 0, 2, 3, 5, 4};
  std::vector<int> twins = planes_;
  for (int& plane : twins) plane = extents_[1] == extents_[2] ? kWith1And2Swapped[plane] : plane;
  const Formula excess = field - (background.take(planes_) + background.take(twins)) / 2;
  sheet.define("flux_tube_total" + suffix_,
               sum(sheet.define("flux_tube" + suffix_, excess.take(orbits_))) * extents_[3]);
}

}  // namespace dualym::euclidean
