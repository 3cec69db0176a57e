#include "dualym/chain/point.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "dualym/samplers/algorithms.hpp"
#include "dualym/statistics/warnings.hpp"

namespace dualym {
namespace {

/// Below this share of its mean, the places where the weight is least are seldom visited but still count.
constexpr double kSmallWeight = 1e-3;

Point pool(const Model& model, const Method& method, const std::vector<const ChainRecord*>& chains) {
  Point point;
  point.beta = chains.front()->id.beta;
  point.replicas = static_cast<int>(chains.size());
  point.sweeps = chains.front()->bins.sweeps();
  Replicas replicas;
  for (const ChainRecord* chain : chains) {
    replicas.push_back(&chain->bins);
    point.sweeps = std::min(point.sweeps, chain->bins.sweeps());
    point.total_sweeps += chain->bins.sweeps();
    point.cpu_seconds += chain->cpu_seconds;
    point.moves += chain->moves;
  }
  const AlgorithmTraits& algorithm = traits(method.algorithm);
  const Observables observables = algorithm.observables(model);
  const Analysis analysis = analyse(replicas, column_count(observables));
  point.block_sweeps = analysis.block_sweeps;
  auto column = analysis.columns.begin();
  for (const Observable& observable : observables) {
    point.observables.push_back({observable.name, {column, column + observable.width}});
    column += observable.width;
  }
  point.observables.push_back({"sign", {analysis.sign}});
  point.observables.push_back({"unsigned_spin", {analysis.unsigned_spin}});

  const Circumstances circumstances{
      .cutoff = model.cutoff,
      .thermalization = method.thermalization,
      .accepted_moves = std::reduce(point.moves.accepted.begin(), point.moves.accepted.end()),
      .refused_moves = point.moves.refused,
      .labelled = algorithm.labelled,
      .heavy_tails = method.algorithm == Algorithm::kConventional &&
                     CharacterExpansion(model.action, point.beta, model.cutoff).minimum() < kSmallWeight,
      .sign_advice = std::string(algorithm.sign_advice)};
  point.warnings = find_warnings(replicas, analysis, circumstances);
  return point;
}

}  // namespace

bool Point::has(std::string_view name) const {
  return std::ranges::find(observables, name, &NamedEstimates::name) != observables.end();
}

const Estimate& Point::operator[](std::string_view name) const {
  const auto found = std::ranges::find(observables, name, &NamedEstimates::name);
  if (found == observables.end()) throw std::out_of_range("there is no observable " + std::string(name));
  return found->values.front();
}

std::vector<Point> reduce(const Model& model, const Method& method, std::span<const ChainRecord> chains) {
  std::map<double, std::vector<const ChainRecord*>> by_beta;
  for (const ChainRecord& chain : chains) by_beta[chain.id.beta].push_back(&chain);
  std::vector<Point> points;
  points.reserve(by_beta.size());
  for (const auto& [beta, group] : by_beta) points.push_back(pool(model, method, group));
  return points;
}

}  // namespace dualym
