#include "dualym/hamiltonian/uncut/glueball.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>

#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kHigherGlueballs{
    "excited-states", "higher states may raise the gap by {bias:.2g}, which is over its sigma of {sigma:.2g}"};

/// In decay times of the guessed glueball.
constexpr double kDecaysInASpan = 0.7;
/// The next glueball is some 1.5 times as heavy. Against the lowest it then falls by exp(-0.35) in each span, so this
/// many times the first fall of the rate is still to come.
constexpr double kFallsToCome = 2.5;

constexpr int kEntries = GlueballCorrelator::kOperators * GlueballCorrelator::kOperators;

std::vector<std::int64_t> middle_half(const StepPlan& plan) {
  std::vector<std::int64_t> slices(plan.steps / 2 + 1);
  std::iota(slices.begin(), slices.end(), plan.steps / 4);
  return slices;
}

/// Each pair of slices has its own means, which still drift a little with the distance from the ends.
double correlator_of(std::span<const ByWalker> first, std::span<const ByWalker> second, std::size_t lag) {
  double sum = 0;
  for (std::size_t slice = lag; slice < first.size(); ++slice)
    sum += covariance_of(first[slice - lag], second[slice]) + covariance_of(second[slice - lag], first[slice]);
  return sum / (2 * static_cast<double>(first.size() - lag));
}

Formula matrix_of(const std::string& ensemble, int lag) {
  std::vector<int> entries(kEntries);
  std::iota(entries.begin(), entries.end(), lag * kEntries);
  return Formula::mean(ensemble, GlueballCorrelator::kMatrices).take(entries);
}

Formula define_weights(FormulaSheet& sheet) {
  constexpr double kRidge = 1.0001;  // on a small lattice, the operators can be proportional
  constexpr int kAfterASpan = 2;
  std::vector<Formula> ridge;
  std::vector<int> rows;
  std::vector<int> columns;
  for (int entry = 0; entry < kEntries; ++entry) {
    rows.push_back(entry / GlueballCorrelator::kOperators);
    columns.push_back(entry % GlueballCorrelator::kOperators);
    ridge.emplace_back(rows.back() == columns.back() ? kRidge : 1);
  }
  const Formula mixture = sheet.define(
      "glueball_mixture", eigenvector(matrix_of(kVacuum, kAfterASpan), matrix_of(kVacuum, 0) * Formula::list(ridge)));
  return sheet.define("glueball_weights", mixture.take(rows) * mixture.take(columns));
}

}  // namespace

GlueballLags::GlueballLags(const Model& model, const Setting& setting, const StepPlan& plan)
    : span(std::min(kDecaysInASpan / guessed_glueball(model, setting), plan.time / 8)) {
  for (std::size_t k = 0; k < shares.size(); ++k) {
    const double steps = static_cast<double>(k + 1) * span / plan.step();
    slices[2 * k + 1] = static_cast<std::int64_t>(steps);
    slices[2 * k + 2] = slices[2 * k + 1] + 1;
    shares[k] = steps - std::floor(steps);
  }
}

Observable GlueballCorrelator::observable() {
  return moment(kMatrices, "the connected correlators of sums of smeared plaquettes",
                {Axis::counting("lag", 0, GlueballLags::kCount - 1), Axis::counting("row", 1, kOperators),
                 Axis::counting("column", 1, kOperators)});
}

GlueballCorrelator::GlueballCorrelator(const PathKernels& kernels, const PathWeight& weight, const Model& model,
                                       const Setting& setting, const StepPlan& plan)
    : kernels_(kernels),
      weight_(weight),
      lags_(model, setting, plan),
      smearing_steps_(SmearedSlices::steps_for_a_glueball(model, setting)),
      middle_(kernels, weight, middle_half(plan)) {}

GlueballCorrelator::History GlueballCorrelator::sums_of_the_plaquettes() {
  std::vector<WalkerNumbers> sums(middle_.field().slices);
  kernels_.sum_slices(weight_.tables(), middle_.field(), sums.data());
  History history(sums.size());
  for (std::size_t slice = 0; slice < sums.size(); ++slice) std::ranges::copy(sums[slice].of, history[slice].begin());
  return history;
}

void GlueballCorrelator::measure(const Paths& paths, std::span<double> matrices) {
  middle_.take(paths);
  std::vector<History> histories;
  for (int number = 0; number < kOperators; ++number) {
    middle_.smear(number * smearing_steps_);
    histories.push_back(sums_of_the_plaquettes());
  }
  for (int lag = 0; lag < GlueballLags::kCount; ++lag) {
    const std::span matrix = matrices.subspan(std::size_t{kEntries} * lag, kEntries);
    for (int row = 0; row < kOperators; ++row) {
      for (int column = 0; column <= row; ++column) {
        matrix[row * kOperators + column] = matrix[column * kOperators + row] =
            correlator_of(histories[row], histories[column], lags_.slices[lag]);
      }
    }
  }
}

Observable GlueballFormulas::diagnostic() {
  return {kFall, "with no cut-off: the rate of decay in the first span of time, less the gap", {}, Role::kDiagnostic};
}

GlueballFormulas::GlueballFormulas(const Model& model, const Setting& setting, const StepPlan& finest,
                                   FormulaSheet& sheet)
    : model_(model), setting_(setting), weights_(define_weights(sheet)) {
  const GlueballLags lags(model, setting, finest);
  sheet.define(kFall, (logarithm(kVacuum, lags, 0) - logarithm(kVacuum, lags, 1)) / lags.span - gap(kVacuum, finest));
}

Formula GlueballFormulas::logarithm(const std::string& ensemble, const GlueballLags& lags, int spans) const {
  const auto at = [&](int lag) { return log(sum(weights_ * matrix_of(ensemble, lag))); };
  if (spans == 0) return at(0);
  const double later = lags.shares[spans - 1];
  return (1 - later) * at(2 * spans - 1) + later * at(2 * spans);
}

Formula GlueballFormulas::gap(const std::string& ensemble, const StepPlan& plan) const {
  const GlueballLags lags(model_, setting_, plan);
  return (logarithm(ensemble, lags, 1) - logarithm(ensemble, lags, 2)) / lags.span;
}

void check_glueball(const Model& model, Point& point) {
  check_faint_states(model, point);
  const double bias = kFallsToCome * point[GlueballFormulas::kFall].mean;
  const double sigma = point["gap"].sigma;
  if (bias > sigma) point.findings.push_back({kHigherGlueballs, {{"bias", bias}, {"sigma", sigma}}});
}

}  // namespace dualym::hamiltonian
