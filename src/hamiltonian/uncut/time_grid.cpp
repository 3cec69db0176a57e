#include "dualym/hamiltonian/uncut/time_grid.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/samplers/spectrum/winding_pairs.hpp"

namespace dualym::hamiltonian {
namespace {

/// The finest step, over the time of the fastest excitation. The coarsest is then well inside the radius of
/// convergence, which is 2 for an oscillator.
constexpr double kFinestPhase = 0.3;
/// The first time, in decay times of the guessed glueball.
constexpr double kDecaysOfAGlueball = 10;
/// A count of steps never overflows. The memory ends far sooner.
constexpr double kMostUnits = 1e15;
/// A count that is whole but for this share is not rounded up.
constexpr double kRounding = 1e-9;

double in_quadrature(double a, double b) { return std::sqrt(a * a + b * b); }

double heaviest_loop(const Lattice& lattice) { return std::ranges::max(lattice.plaquettes, {}, &Plaquette::loop).loop; }

/// An oscillator with the kinetic term loop j (j + 1) / (3/4), and the potential x angle^2 / 4.
double frequency_of(double loop, const Setting& setting) {
  return setting.unit() * std::sqrt(loop / casimir(1) * setting.x());
}

/// Two gluons of the longest wave. Round a hole they may also be constant, and then only their commutator holds them.
double level_of_a_small_volume(const Model& model, const Setting& setting, double frequency) {
  constexpr double kOfTwoGluons = 4;
  constexpr double kOfConstantFields = 0.75;
  const Lattice& lattice = model.lattice();
  const double extent = rounded_pow(lattice.sites(), 1.0 / lattice.dimensions());
  const double of_waves = kOfTwoGluons * frequency / extent;
  if (!model.has_holes()) return of_waves;
  return std::min(of_waves, kOfConstantFields * frequency * rounded_pow(setting.usual_g2() / lattice.sites(), 1.0 / 3));
}

/// In two dimensions it is near one loop's electric energy at every coupling.
double level_of_a_large_volume(const Lattice& lattice, const Setting& setting, double loop) {
  return setting.unit() * loop * weakening_of(lattice, setting);
}

double level_of_a_loop(const Model& model, const Setting& setting, double loop, double frequency) {
  return in_quadrature(level_of_a_large_volume(model.lattice(), setting, loop),
                       level_of_a_small_volume(model, setting, frequency));
}

/// The magnetic term holds it only through its plaquettes, and hardly at all once their K is above x.
double level_of_a_hidden_loop(const Model& model, const Setting& setting, const HiddenLoop& hidden) {
  const double hold = std::min(1.0, setting.x() / hidden.plaquette);
  return level_of_a_loop(model, setting, hidden.loop, hold * frequency_of(hidden.loop, setting));
}

bool has_whole_loops(const StepPlan& plan) {
  const std::int64_t parts = plan.loops.parts;
  return std::ranges::all_of(plan.loops.spans, [&](std::int64_t span) {
    return span > 0 && span <= parts / 4 && parts % 4 == 0 && plan.steps % parts == 0;
  });
}

}  // namespace

std::string StepPlan::text() const {
  return fmt::format(
      "time {} steps {}{}", time, steps,
      loops.spans.empty() ? "" : fmt::format(" parts {} spans {}", loops.parts, fmt::join(loops.spans, " ")));
}

bool StepPlan::is_one(const std::string& text) { return text.find(" steps ") != std::string::npos; }

StepPlan StepPlan::parse(const std::string& text) {
  StepPlan plan;
  std::string key;
  std::istringstream words(text);
  words >> key >> plan.time >> key >> plan.steps >> key >> plan.loops.parts >> key;
  for (std::int64_t span = 0; words >> span;) plan.loops.spans.push_back(span);
  if (plan.text() != text || !(plan.time > 0) || plan.steps < 1 || !has_whole_loops(plan))
    throw std::runtime_error("an ensemble's definition is malformed");
  return plan;
}

// Wilson loops and the levels' correlators start and end at quarters of the time.
TimeGrid TimeGrid::covering(const Model& model, const Setting& setting, double time, double step) {
  const double multiple = setting.is_ground_state() && (model.polyakov > 0 || model.has_correlators_in_time()) ? 4 : 1;
  const double units = multiple * std::ceil((1 - kRounding) * time / step / kStepsInAUnit / multiple);
  return {time, static_cast<std::int64_t>(std::min(units, kMostUnits))};
}

TimeGrid TimeGrid::with_loops_of(const std::vector<double>& times) const {
  LoopTimes own{.parts = units};
  for (const double least : times) {
    const double span = std::ceil((1 - kRounding) * least / time * static_cast<double>(units));
    own.spans.push_back(std::min(units / 4, static_cast<std::int64_t>(span)));
  }
  return {time, units, std::ranges::count(own.spans, units / 4) == std::ssize(times) ? LoopTimes{} : own};
}

double usual_projection(const Model& model, const Setting& setting) {
  return tidy_time(kDecaysOfAGlueball / guessed_glueball(model, setting));
}

double usual_step(const Model& model, const Setting& setting) {
  return kFinestPhase / highest_frequency(model.lattice(), setting);
}

TimeGrid first_grid(const Model& model, const Setting& setting) {
  const double time =
      setting.is_ground_state() ? model.projection.value_or(usual_projection(model, setting)) : 1 / setting.temperature;
  return TimeGrid::covering(model, setting, time, model.time_step.value_or(usual_step(model, setting)));
}

double frequency_of_a_plaquette(const Lattice& lattice, const Setting& setting) {
  return frequency_of(heaviest_loop(lattice), setting);
}

// The plaquettes that share a link may all swing against one another.
double highest_frequency(const Lattice& lattice, const Setting& setting) {
  const auto most_faces = std::ranges::max(lattice.plaquettes_of_links, {}, &std::vector<int>::size).size();
  return in_quadrature(frequency_of_a_plaquette(lattice, setting) * std::sqrt(most_faces),
                       setting.unit() * heaviest_loop(lattice));
}

double guessed_glueball(const Model& model, const Setting& setting) {
  const double lightest = model.lattice().least_loop;
  double level = level_of_a_loop(model, setting, lightest, frequency_of(lightest, setting));
  for (const HiddenLoop& hidden : model.hidden_loops())
    level = std::min(level, level_of_a_hidden_loop(model, setting, hidden));
  return level;
}

// A gluon's frequency is about that of a plaquette times the root of the sum of sin^2(k / 2).
double guessed_wave(const Model& model, const Setting& setting, const Momentum& momentum) {
  const Shape periods = periods_of(model);
  double squares = 0;
  for (int mu = 0; mu < periods.dimensions; ++mu) {
    Place step{};
    step[mu] = 1;
    squares += (1 - wave_at(periods, momentum, step).real()) / 2;
  }
  return in_quadrature(guessed_glueball(model, setting),
                       frequency_of(model.lattice().least_loop, setting) * std::sqrt(squares));
}

}  // namespace dualym::hamiltonian
