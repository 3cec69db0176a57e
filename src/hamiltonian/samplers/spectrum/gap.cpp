#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <map>
#include <string>
#include <vector>

#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/spectrum/gap_operators.hpp"
#include "dualym/hamiltonian/samplers/spectrum/winding_pairs.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kGapNotConverged{"excited-states",
                                   "higher states may raise the gap by {bias:.2g}, which is over its sigma of "
                                   "{sigma:.2g}; to see it converge, give dualym-plot --observable gap_correlator"};

constexpr Wording kFaintStates{
    "faint-states",
    "a string, an edge or a period under 4 gives low states that the operators hardly reach, "
    "so this gap is only an upper bound"};

constexpr Wording kTooManyOrbits{
    "faint-states",
    "the gap is withheld, since the lowest state of an open lattice needs an operator for each "
    "kind of plaquette, and this one has too many; use a torus, or a smaller lattice"};
constexpr Wording kUnknownStates{
    "faint-states", "a graph or a level may have low states that K hardly reaches, so this gap is only an upper bound"};
constexpr Wording kFewPairs{
    "few-events",
    "the late times of electric_correlator rest on about {pairs:.1g} pairs of bubbles, so their "
    "error bars may be too small"};

// In decay times of the guessed gap.
constexpr double kStart = 1.6;
constexpr double kStartWithTheArea = 1.3;
constexpr double kSpan = 0.7;

// Noise that raises the gap lowers the first fall of the rate, so the runs with no warning would be the high ones. Less
// this share of the later fall, the two are uncorrelated, by Bartlett's formula for the correlator of a single level.
constexpr double kOfTheLaterFall = 0.15;
constexpr double kOfTheLaterFallWithTheArea = 0.35;

/// The windows must all lie within the times that are measured.
int steps_of(double decays, const Model& model, const Setting& setting) {
  constexpr double kLeastDecayInAStep = (kStart + 2 * kSpan) / (kCorrelatorTimes - 3);
  const double in_a_step = std::max(kLeastDecayInAStep, guessed_gap(model, setting) * correlator_step(model));
  return std::max(1, static_cast<int>(std::lround(decays / in_a_step)));
}

/// Each entry is a connected correlator in time.
using Matrix = std::vector<std::vector<Formula>>;

Matrix connected_correlators(const GapOperatorList& list, FormulaSheet& sheet) {
  const int first = list.first_count;
  const auto mean = [&](int a) {
    return a < first ? Formula::mean(kVacuum, GapOperators::kMeans)[a]
                     : Formula::mean(kVacuum, GapOperators::kFurtherMeans)[a - first];
  };
  const std::size_t operators = list.names().size();
  Matrix matrix(operators, std::vector<Formula>(operators, 0));
  std::map<std::string, int> taken;
  for (const auto& [a, b] : list.pairs()) {
    const char* name = b < first ? GapOperators::kProducts : GapOperators::kFurtherProducts;
    const Formula product = Formula::mean(kVacuum, name).slice(taken[name]++ * kCorrelatorTimes, kCorrelatorTimes);
    matrix[a][b] = matrix[b][a] = sheet.define(fmt::format("correlator_{}_{}", a, b), product - mean(a) * mean(b));
  }
  return matrix;
}

Formula matrix_at(const Matrix& matrix, int time,
                  const std::function<Formula(const Formula&)>& on_the_diagonal = std::identity()) {
  std::vector<Formula> entries;
  for (std::size_t a = 0; a < matrix.size(); ++a) {
    for (std::size_t b = 0; b < matrix.size(); ++b)
      entries.push_back(a == b ? on_the_diagonal(matrix[a][b][time]) : matrix[a][b][time]);
  }
  return Formula::list(entries);
}

/// That of the mixture of the operators which decays most slowly up to a time. The ridge keeps out the operators that
/// are proportional, as on one plaquette, and those that have hardly ever moved.
Formula slowest_correlator(const Matrix& matrix, int time, FormulaSheet& sheet) {
  constexpr double kRidge = 1e-5;
  const auto with_a_ridge = [&](const Formula& variance) { return variance + kRidge * matrix[0][0][0]; };
  const Formula mixture =
      sheet.define("gap_mixture", eigenvector(matrix_at(matrix, time), matrix_at(matrix, 0, with_a_ridge)));
  Formula mixed = 0;
  for (int a = 0; a < std::ssize(matrix); ++a) {
    for (int b = 0; b < std::ssize(matrix); ++b) mixed = mixed + mixture[a] * mixture[b] * matrix[a][b];
  }
  mixed = sheet.define("gap_mixed", mixed);
  return mixed / sum(mixed);
}

/// The rate of decay between two windows of `span` times, of which the first starts at `start`.
Formula effective_gap(const Formula& correlator, int start, int span, double step) {
  const auto window = [&](int first) { return sum(correlator.slice(first, span)); };
  return log(window(start) / window(start + span)) / (span * step);
}

/// A loop along an edge, or two strings round a short period, can lie below the gap that is seen. This bounds by what
/// share of it. It is of second order in x, and was set on diagonalized lattices.
double depth_of_faint_states(const Model& model, const Setting& setting) {
  constexpr double kOfSecondOrder = 2.7;
  const Shape& shape = model.shape;
  const bool sees_the_edges = !setting.is_uncut() && GapOperatorList(model).has_every_orbit;
  bool has_some = false;
  for (int mu = 0; mu < shape.dimensions; ++mu)
    has_some = has_some || (shape.periodic[mu] ? shape.extents[mu] < 4 : !sees_the_edges);
  const double amplitude = setting.x() / model.lattice().least_loop;
  return has_some && model.lattice().plaquette_count() > 1 ? kOfSecondOrder * amplitude * amplitude : 0;
}

/// At strong coupling, the late products are those of two bubbles that happen to lie that far apart.
void check_late_times(const Model& model, Point& point) {
  constexpr double kFewestPairs = 10;
  constexpr double kLongestWait = 100;  // a run does not wait for more
  EnsembleSummary& vacuum = point.ensembles.at(kVacuum);
  const double loop = model.lattice().mean_loop;
  const double bubbles = point.values("electric_correlator").front().mean / (loop * loop);
  const double times =
      std::min(TimeSlices::kMostStarts, EnsemblePlan::parse(vacuum.definition).time / correlator_step(model));
  const double pairs = static_cast<double>(vacuum.sweeps) * times * bubbles * bubbles;
  if (!(pairs < kFewestPairs)) return;
  const double growth = 2 * kFewestPairs / pairs;
  vacuum.findings.push_back({kFewPairs, {{"pairs", pairs}}, growth < kLongestWait ? growth : 0});
}

/// Without an operator for each orbit, it would be up to a third too high.
bool is_withheld(const Model& model) {
  return !model.graph && !model.sector().has_a_string() && !model.has_few_gap_operators() &&
         !GapOperatorList(model).has_every_orbit;
}

}  // namespace

double guessed_gap(const Model& model, const Setting& setting) {
  // Of the electric energy of a loop, the magnetic term's factor, and their geometric mean.
  constexpr double kOfALoop = 0.93;
  constexpr double kOfTheMagneticTerm = 1.65;
  constexpr double kLeastOfSpinHalf = 1.9;
  constexpr double kOfALoopWithHigherSpins = 0.8;
  constexpr double kLeast = 1.27;
  const double loop = setting.unit() * model.lattice().least_loop;
  const double magnetic = setting.unit() * setting.x();
  const double mean = std::sqrt(loop * magnetic);
  if (setting.top == 1) return std::max({kLeastOfSpinHalf * mean, kOfALoop * loop, kOfTheMagneticTerm * magnetic});
  return std::max(kLeast * mean, kOfALoopWithHigherSpins * loop);
}

void define_gap(const Model& model, const Setting& setting, FormulaSheet& sheet) {
  const Matrix matrix = connected_correlators(GapOperatorList(model), sheet);
  sheet.define("electric_correlator", matrix[0][0]);
  if (!setting.is_ground_state() || is_withheld(model)) {
    for (const char* name : {"gap", "gap_slope"}) sheet.define(name, kUndefined);
    sheet.define("gap_correlator", Formula::undefined(kCorrelatorTimes));
    return;
  }
  const double step = correlator_step(model);
  const int span = steps_of(kSpan, model, setting);
  const Formula correlator = sheet.define("gap_correlator", slowest_correlator(matrix, 2 * span, sheet));
  const bool has_the_area = Sides::exist(model.lattice(), model.sector());
  const auto rate = [&](int first) { return effective_gap(correlator, first, span, step); };
  const Formula gap = sheet.define("gap", rate(steps_of(has_the_area ? kStartWithTheArea : kStart, model, setting)));
  const Formula later_fall = (has_the_area ? kOfTheLaterFallWithTheArea : kOfTheLaterFall) * (rate(span) - gap);
  sheet.define("gap_slope", (rate(0) - rate(span) - later_fall) / (span * step));
}

void drop_further_gap_operators(RunRecord& run) {
  const auto formulas_at = [&](const Couplings& point) {
    FormulaSheet sheet;
    define_gap(model_of(run.model), model_of(run.model).at(point), sheet);
    return sheet.text();
  };
  std::map<Couplings, std::string> before;
  for (const auto& [point, text] : run.formulas) before[point] = formulas_at(point);
  model_of(run.model).gap_revision = 1;
  for (auto& [point, text] : run.formulas) boost::replace_first(text, before[point], formulas_at(point));
}

std::vector<Observable> gap_diagnostics(const Model& model) {
  return {{"gap_correlator",
           "that of the mixture of operators from which the gap is read",
           {time_axis(model)},
           Role::kDiagnostic},
          {"gap_slope", "how fast the effective gap falls at first", {}, Role::kDiagnostic}};
}

void check_faint_states(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  if (model.graph || model.is_deformed()) {
    point.findings.push_back({kUnknownStates});
  } else if (model.sector().has_a_string() ||
             depth_of_faint_states(model, setting) * point["gap"].mean > point["gap"].sigma) {
    point.findings.push_back({kFaintStates});
  } else {
    warn_of_winding_strings(model, point["gap"].mean, point);
  }
}

// What is still to fall is the first slope times a time, which was set on diagonalized lattices.
void check_gap(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  check_late_times(model, point);
  if (is_withheld(model)) return point.findings.push_back({kTooManyOrbits});
  check_faint_states(model, point);
  const double bias = point["gap_slope"].mean * (setting.top == 1 ? 0.5 : 1) / model.coefficients.energy_scale();
  const double sigma = point["gap"].sigma;
  if (bias > sigma) point.findings.push_back({kGapNotConverged, {{"bias", bias}, {"sigma", sigma}}});
}

}  // namespace dualym::hamiltonian
