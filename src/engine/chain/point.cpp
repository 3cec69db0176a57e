#include "dualym/engine/chain/point.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <stdexcept>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

std::vector<Result> results_of_the_vacuum(const Design& design, const AnalysedSample& vacuum) {
  const auto& [sample, analysis] = vacuum;
  std::vector<Result> results;
  for (const Observable& observable : Design{design.families}.results()) {
    if (sample.schema->find(observable.name) == nullptr) {
      results.push_back({observable, {observable.name == "sign" ? analysis.sign : analysis.unsigned_watched}});
      continue;
    }
    const auto values = sample.schema->columns(observable.name).of(analysis.columns);
    results.push_back({observable, {values.begin(), values.end()}});
  }
  for (Result& result : results) result.shares[kVacuum].assign(result.values.size(), 1);
  return results;
}

void flag_undefined(const std::vector<Result>& derived, Findings& findings) {
  std::string withheld;
  std::string underflown;
  for (const Result& result : derived) {
    const auto list = [&](std::string& names, std::int64_t count) {
      if (count > 0)
        names += fmt::format("{}{} ({} of {})", names.empty() ? "" : ", ", result.observable.name, count,
                             result.values.size());
    };
    list(withheld, std::ranges::count_if(result.values, [](const Estimate& entry) { return std::isnan(entry.mean); }) -
                       std::ssize(result.underflows) - (result.observable.hollow ? 1 : 0));
    list(underflown, std::ssize(result.underflows));
  }
  if (!withheld.empty()) findings.push_back({fmt::format(rules::WITHHELD, withheld)});
  if (!underflown.empty()) findings.push_back({fmt::format(rules::UNDERFLOWN, underflown)});
}

}  // namespace

Point reduce_point(const RunRecord& run, const Algorithm* algorithm, double beta, const Ensembles& ensembles,
                   const AnalysisOptions& options) {
  Point point{.beta = beta};
  point.sweeps = point.thermalization = std::numeric_limits<std::int64_t>::max();
  std::deque<ExaminedEnsemble> examined;
  std::map<std::string, AnalysedSample> samples;
  for (const auto& [name, chains] : ensembles) {
    ExaminedEnsemble& ensemble = examined.emplace_back(run, algorithm, chains, options);
    samples[name] = std::move(ensemble.analysed);
    point.ensembles[name] = ensemble.summary;
    point.cpu_seconds += ensemble.summary.cpu_seconds;
    point.refused_moves += ensemble.summary.refused_moves;
    point.sweeps = std::min(point.sweeps, ensemble.summary.fewest_sweeps);
    for (const ChainRecord* chain : chains)
      point.thermalization = std::min(point.thermalization, chain->method.thermalization);
  }
  point.replicas = point.vacuum().replicas;
  point.total_sweeps = point.vacuum().sweeps;
  point.results = results_of_the_vacuum(run.design, samples.at(kVacuum));
  const std::vector<Result> derived = derive(run.formulas.at(beta), run.design.derived, samples);
  point.results.insert(point.results.end(), derived.begin(), derived.end());

  if (std::ranges::all_of(examined, [](const auto& one) { return one.summary.sweeps > 0; }))
    flag_undefined(derived, point.findings);
  if (algorithm == nullptr) {
    point.findings.push_back({"unknown-algorithm: this dualym cannot give that algorithm's own warnings; upgrade it"});
  } else if (algorithm->check_point != nullptr) {
    algorithm->check_point(run.model, point);
  }
  if (run.unverified)
    point.findings.push_back({"unverified: the file had lost its checksum, so its data cannot be verified"});
  return point;
}

const Result* Point::find(std::string_view name) const {
  const auto found =
      std::ranges::find_if(results, [&](const Result& result) { return result.observable.name == name; });
  return found == results.end() ? nullptr : &*found;
}

const std::vector<Estimate>& Point::values(std::string_view name) const {
  if (const Result* result = find(name)) return result->values;
  throw std::out_of_range("there is no observable " + std::string(name));
}

bool Point::warns(std::string_view code) const {
  return std::ranges::any_of(warnings, [&](const std::string& warning) { return warning_code(warning) == code; });
}

std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options,
                          const Invocation& invocation) {
  std::vector<Point> points;
  for (const auto& [beta, ensembles] : ensembles_of(run)) {
    Point& point = points.emplace_back(reduce_point(run, algorithm, beta, ensembles, options));
    point.warnings = write_warnings(run, ensembles, point, invocation);
  }
  return points;
}

}  // namespace dualym
