#include "dualym/engine/statistics/derived.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <span>
#include <stdexcept>
#include <utility>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

using Values = FormulaProgram::Values;
/// Sums of squared shifts, for the blocks, the replicas and the unseen events. They are relative to the mean, as those
/// of a value such as 1e-200 would underflow.
using Variances = std::array<double, 3>;

double unit_of(double mean) { return std::abs(mean) > 0 ? std::abs(mean) : 1; }

/// Gives an ensemble's inputs a sample for each of its fluctuations. Returns where the samples of each kind end.
std::array<std::size_t, 3> fluctuate(const FormulaProgram& program, const std::string& name,
                                     const AnalysedSample& ensemble, std::vector<Values>& inputs) {
  std::vector<std::pair<int, std::vector<double>*>> entries;  // with their columns
  std::map<int, std::size_t> unseen;                          // by column
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    if (program.inputs()[input].ensemble != name) continue;
    int column = ensemble.sample.schema->columns(program.inputs()[input].observable).first;
    for (std::vector<double>& entry : inputs[input]) {
      if (ensemble.analysis.fluctuations[column].unseen > 0) unseen.emplace(column, unseen.size());
      entries.emplace_back(column++, &entry);
    }
  }
  const Fluctuations& any = ensemble.analysis.fluctuations.front();
  const std::size_t shared = any.blocks.size() + any.replicas.size();
  for (const auto& [column, entry] : entries) {
    const Fluctuations& own = ensemble.analysis.fluctuations[column];
    const double mean = entry->front();
    entry->assign(std::max<std::size_t>(1, shared + unseen.size()), mean);
    for (std::size_t k = 0; k < shared; ++k)
      (*entry)[k] += k < own.blocks.size() ? own.blocks[k] : own.replicas[k - own.blocks.size()];
    if (unseen.contains(column)) (*entry)[shared + unseen.at(column)] += own.unseen;
  }
  return {any.blocks.size(), shared, shared + unseen.size()};
}

std::vector<Values> central_inputs(const FormulaProgram& program,
                                   const std::map<std::string, AnalysedSample>& ensembles) {
  std::vector<Values> inputs;
  for (const FormulaProgram::Input& input : program.inputs()) {
    const auto found = ensembles.find(input.ensemble);
    if (found == ensembles.end()) throw std::runtime_error("a formula needs the absent ensemble " + input.ensemble);
    const auto& [sample, analysis] = found->second;
    Values& means = inputs.emplace_back();
    for (const Estimate& entry : sample.schema->columns(input.observable).of(analysis.columns)) {
      means.push_back({!input.logarithm || entry.mean > entry.error() ? entry.mean : kUndefined});
    }
  }
  return inputs;
}

/// Widens the samples of a covariance that come from the blocks, if they rest on few events. A run that has missed the
/// large ones sees no skewness, so its length bounds their number too.
void allow_for_few_events(double mean, const AnalysedSample& ensemble, std::vector<double>& samples) {
  const std::size_t blocks = ensemble.analysis.fluctuations.front().blocks.size();
  const std::span own = std::span(samples).first(std::min(blocks, samples.size()));
  double variance = 0;
  double third_moment = 0;
  for (const double sample : own) {
    variance += std::pow(sample - mean, 2);
    third_moment += std::pow(sample - mean, 3);
  }
  const double sweeps = total(whole_replicas(sign_series(ensemble.sample.replicas))).sweeps;
  const double most_events = sweeps / (rules::COVARIANCE_EVENT_IN_TAUS * ensemble.analysis.slowest_tau);
  const double least_third_moment = variance * std::sqrt(variance / most_events);
  const double wider = sigma_of_few_events(variance, std::max(std::abs(third_moment), least_third_moment));
  if (!(wider > 0)) return;
  for (double& sample : own) sample = mean + (sample - mean) * wider / std::sqrt(variance);
}

void finish(Result& result, const std::vector<Variances>& variances) {
  for (std::size_t k = 0; k < variances.size(); ++k) {
    const auto [blocks, replicas, unseen] = variances[k];
    const double all = blocks + replicas + unseen;
    const double mean = result.values[k].mean;
    const auto sigma = [&](double variance) { return unit_of(mean) * std::sqrt(variance); };
    if (result.shares.empty()) {  // it rests on no ensemble
      if (std::isfinite(mean)) result.values[k].sigma = 0;
      continue;
    }
    const bool underflow = mean != 0 && std::abs(mean) < rules::UNDERFLOW;
    if (underflow) result.underflows.insert(static_cast<int>(k));
    result.values[k] = std::isfinite(mean + all) && all > 0 && !underflow
                           ? Estimate{mean, sigma(all), sigma(blocks),
                                      replicas > 0 ? sigma(blocks + replicas) : kUndefined, unseen > 0 ? sigma(all) : 0}
                           : Estimate{};
    for (auto& [name, shares] : result.shares) shares[k] /= all;
  }
}

}  // namespace

std::vector<Result> derive(const std::string& formulas, const std::vector<Observable>& results,
                           const std::map<std::string, AnalysedSample>& ensembles) {
  const FormulaProgram program(formulas);
  std::vector<Values> inputs = central_inputs(program, ensembles);
  std::vector<Values> lines(program.lines());
  for (std::size_t line = 0; line < lines.size(); ++line) lines[line] = program.evaluate(line, inputs, lines);

  std::vector<Result> derived;
  std::vector<std::vector<Variances>> variances;
  for (const Observable& observable : results) {
    const Values& means = lines[program.line(observable.name)];
    if (std::ssize(means) != observable.width()) throw std::runtime_error(observable.name + " has the wrong shape");
    derived.push_back({observable});
    for (const auto& mean : means) derived.back().values.push_back({.mean = mean.front()});
    variances.emplace_back(means.size());
  }

  for (const auto& [name, ensemble] : ensembles) {
    const std::vector<std::size_t> used =
        program.lines_using([&own = name](const FormulaProgram::Input& input) { return input.ensemble == own; });
    std::vector<Values> varied_inputs = inputs;
    std::vector<Values> varied = lines;
    const std::array ends = fluctuate(program, name, ensemble, varied_inputs);
    for (const std::size_t line : used) varied[line] = program.evaluate(line, varied_inputs, varied);
    for (std::size_t number = 0; number < derived.size(); ++number) {
      const std::size_t line = program.line(results[number].name);
      if (!std::ranges::binary_search(used, line)) continue;
      std::vector<double>& shares = derived[number].shares[name] = std::vector<double>(varied[line].size());
      for (std::size_t entry = 0; entry < shares.size(); ++entry) {
        const double mean = lines[line][entry].front();
        if (results[number].covariance) allow_for_few_events(mean, ensemble, varied[line][entry]);
        for (std::size_t k = 0; k < varied[line][entry].size(); ++k) {
          const double square = std::pow((varied[line][entry][k] - mean) / unit_of(mean), 2);
          variances[number][entry][k < ends[0] ? 0 : (k < ends[1] ? 1 : 2)] += square;
          shares[entry] += square;
        }
      }
    }
  }
  for (std::size_t number = 0; number < derived.size(); ++number) finish(derived[number], variances[number]);
  return derived;
}

}  // namespace dualym
