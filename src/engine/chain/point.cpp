#include "dualym/engine/chain/point.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "dualym/engine/chain/remedies.hpp"
#include "dualym/engine/chain/shifts.hpp"
#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

constexpr Wording kUnknownAlgorithm{"unknown-algorithm",
                                    "this dualym cannot give that algorithm's own warnings; upgrade it"};
constexpr Wording kUnverified{"unverified", "the file had lost its checksum, so its data cannot be verified"};

std::vector<Estimate> estimates_in_the_vacuum(const Observable& observable, const AnalysedSample& vacuum) {
  const auto& [sample, analysis] = vacuum;
  if (observable.role == Role::kDiagnostic)
    return {observable.name == kSign ? analysis.sign : analysis.unsigned_watched};
  const auto values = sample.schema->columns(observable.name).of(analysis.columns);
  return {values.begin(), values.end()};
}

std::vector<Result> results_of_the_vacuum(const Design& design, const AnalysedSample& vacuum) {
  std::vector<Result> results;
  for (const Observable& observable : Design{design.families}.results()) {
    Result& result = results.emplace_back(Result{observable, estimates_in_the_vacuum(observable, vacuum)});
    result.shares[kVacuum].assign(result.values.size(), 1);
  }
  return results;
}

std::int64_t underflown_entries(const Result& result) { return std::ssize(result.underflows); }

std::int64_t withheld_entries(const Result& result) {
  if (result.shares.empty()) return 0;  // an undefined constant does not apply at this point
  const auto undefined = std::ranges::count_if(result.values, [](const Estimate& one) { return std::isnan(one.mean); });
  return undefined - underflown_entries(result) - (result.observable.hollow ? 1 : 0);
}

/// Lists the results that have any entries of the kind that `count` counts.
void flag_entries(const Wording& kind, std::int64_t (*count)(const Result&), const std::vector<Result>& derived,
                  Findings& findings) {
  std::vector<std::string> names;
  for (const Result& result : derived) {
    if (count(result) > 0)
      names.push_back(fmt::format("{} ({} of {})", result.observable.name, count(result), result.values.size()));
  }
  if (names.empty()) return;
  findings.push_back({.kind = kind, .fields = {{"results", joined(names, ", ", std::identity{})}}, .general = true});
}

void add_up_the_work(const Ensembles& ensembles, Point& point) {
  point.replicas = point.vacuum().replicas;
  point.total_sweeps = point.vacuum().sweeps;
  point.sweeps = point.vacuum().fewest_sweeps;
  point.thermalization = ensembles.at(kVacuum).front()->thermalization;
  for (const auto& [name, summary] : point.ensembles) {
    point.cpu_seconds += summary.cpu_seconds;
    point.refused_moves += summary.refused_moves;
    point.sweeps = std::min(point.sweeps, summary.fewest_sweeps);
    for (const ChainRecord* chain : ensembles.at(name))
      point.thermalization = std::min(point.thermalization, chain->thermalization);
  }
}

bool all_have_data(const Point& point) {
  return std::ranges::all_of(point.ensembles, [](const auto& named) { return named.second.sweeps > 0; });
}

}  // namespace

Point reduce_point(const RunRecord& run, const Algorithm* algorithm, const Ensembles& ensembles,
                   const AnalysisOptions& options) {
  Point point{.couplings = ensembles.at(kVacuum).front()->id.couplings};
  std::deque<ExaminedEnsemble> examined;
  std::map<std::string, AnalysedSample> samples;
  for (const auto& [name, chains] : ensembles) {
    ExaminedEnsemble& ensemble = examined.emplace_back(run, algorithm, chains, options);
    samples[name] = std::move(ensemble.analysed);
    point.ensembles[name] = std::move(ensemble.summary);
  }
  add_up_the_work(ensembles, point);

  point.results = results_of_the_vacuum(run.design, samples.at(kVacuum));
  const std::vector<Result> derived = derive(run.formulas.at(point.couplings), run.design.derived, samples);
  point.results.insert(point.results.end(), derived.begin(), derived.end());

  if (all_have_data(point)) {
    flag_entries(rules::WITHHELD, withheld_entries, derived, point.findings);
    flag_entries(rules::UNDERFLOWN, underflown_entries, derived, point.findings);
  }
  if (run.design.is_exact()) {
    point.ensembles.at(kVacuum).findings.clear();
    if (const auto stated = run.stated_findings.find(point.couplings); stated != run.stated_findings.end())
      std::ranges::copy(stated->second, std::back_inserter(point.findings));
  } else if (algorithm == nullptr) {
    point.findings.push_back({kUnknownAlgorithm});
  } else {
    algorithm->check_point(run.model, point);
  }
  if (run.unverified) point.findings.push_back({kUnverified});
  return point;
}

std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options,
                          const Invocation& invocation) {
  std::vector<Point> points;
  for (const auto& [couplings, ensembles] : ensembles_of(run)) {
    Point& point = points.emplace_back(reduce_point(run, algorithm, ensembles, options));
    point.curing_discard = curing_discard(run, ensembles, point);
  }
  add_shifts(run.design, invocation.couplings, points);
  for (Point& point : points) point.warnings = write_warnings(run, point, invocation);
  return points;
}

const Result& Point::first_result() const {
  return *std::ranges::find_if(results, [](const Result& one) { return one.observable.role != Role::kDiagnostic; });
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

bool Point::warns(std::string_view code) const { return std::ranges::count(warnings, code, &Warning::code) > 0; }

}  // namespace dualym
