#include "dualym/hamiltonian/uncut/glueball.hpp"

#include <algorithm>
#include <cstddef>

#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kHigherGlueballs{
    "excited-states", "higher states may raise the gap by {bias:.2g}, which is over its sigma of {sigma:.2g}"};

constexpr int kEntries = GlueballCorrelator::kOperators * GlueballCorrelator::kOperators;

/// Each pair of slices has its own means, which still drift a little with the distance from the ends.
double correlator_of(std::span<const ByWalker> first, std::span<const ByWalker> second, std::size_t lag) {
  double sum = 0;
  for (std::size_t slice = lag; slice < first.size(); ++slice)
    sum += covariance_of(first[slice - lag], second[slice]) + covariance_of(second[slice - lag], first[slice]);
  return sum / (2 * static_cast<double>(first.size() - lag));
}

Formula matrix_of(const std::string& ensemble, int lag) {
  return Formula::mean(ensemble, GlueballCorrelator::kMatrices).slice(lag * kEntries, kEntries);
}

Formula define_weights(FormulaSheet& sheet) {
  constexpr double kRidge = 1.0001;  // on a small lattice, the operators can be proportional
  std::vector<Formula> ridge;
  std::vector<int> rows;
  std::vector<int> columns;
  for (int entry = 0; entry < kEntries; ++entry) {
    rows.push_back(entry / GlueballCorrelator::kOperators);
    columns.push_back(entry % GlueballCorrelator::kOperators);
    ridge.emplace_back(rows.back() == columns.back() ? kRidge : 1);
  }
  const Formula mixture = sheet.define("glueball_mixture", eigenvector(matrix_of(kVacuum, GlueballLags::kAfterASpan),
                                                                       matrix_of(kVacuum, 0) * Formula::list(ridge)));
  return sheet.define("glueball_weights", mixture.take(rows) * mixture.take(columns));
}

}  // namespace

Observable GlueballCorrelator::observable() {
  return moment(kMatrices, "the connected correlators of sums of smeared plaquettes",
                {Axis::counting("lag", 0, GlueballLags::kCount - 1), Axis::counting("row", 1, kOperators),
                 Axis::counting("column", 1, kOperators)});
}

GlueballCorrelator::GlueballCorrelator(const PathKernels& kernels, const PathWeight& weight, const Model& model,
                                       const Setting& setting, const StepPlan& plan)
    : kernels_(kernels),
      weight_(weight),
      lags_(guessed_glueball(model, setting), plan),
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
  sheet.define(kFall, rate(kVacuum, finest, 0) - rate(kVacuum, finest, 1));
}

Formula GlueballFormulas::rate(const std::string& ensemble, const StepPlan& plan, int span) const {
  std::vector<Formula> correlator;
  correlator.reserve(GlueballLags::kCount);
  for (int lag = 0; lag < GlueballLags::kCount; ++lag) correlator.push_back(sum(weights_ * matrix_of(ensemble, lag)));
  return sum(GlueballLags(guessed_glueball(model_, setting_), plan).factors_of_the_rate(span) *
             log(Formula::list(correlator)));
}

Formula GlueballFormulas::gap(const std::string& ensemble, const StepPlan& plan) const {
  return rate(ensemble, plan, 1);
}

void check_glueball(const Model& model, Point& point) {
  check_faint_states(model, point);
  const double bias = kFallsToCome * point[GlueballFormulas::kFall].mean;
  const double sigma = point["gap"].sigma;
  if (bias > sigma) point.findings.push_back({kHigherGlueballs, {{"bias", bias}, {"sigma", sigma}}});
}

}  // namespace dualym::hamiltonian
