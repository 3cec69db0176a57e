#include "dualym/chain/point.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <deque>
#include <stdexcept>

namespace dualym {
namespace {

using Group = std::vector<const ChainRecord*>;

/// Gathers the ensembles of one beta into its point.
class Reducer {
 public:
  Reducer(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options, double beta)
      : run_(&run), algorithm_(algorithm), options_(options) {
    point_.beta = beta;
    point_.sweeps = point_.thermalization = std::numeric_limits<std::int64_t>::max();
  }

  void add(const std::string& name, const Group& chains) {
    const Family& family = run_->design.family(chains.front()->family);
    Sample sample{&family.schema, {}, chains.front()->signed_weights};
    Circumstances circumstances{.discarded = options_.discard, .chosen_blocks = options_.block_sweeps.has_value()};
    if (algorithm_ != nullptr) circumstances.sign_advice = algorithm_->sign_advice;
    std::vector<MoveTotal> moves;
    for (const std::string& move : family.moves) moves.push_back({move});
    std::int64_t refused = 0;
    for (const ChainRecord* chain : chains) {
      const Bins& bins =
          options_.discard > 0 ? trimmed_.emplace_back(chain->bins.after(options_.discard)) : chain->bins;
      sample.replicas.push_back(&bins);
      if (bins.size() > 0) {
        circumstances.thermalizations.push_back(chain->method.thermalization + chain->bins.sweeps() - bins.sweeps());
      }
      for (std::size_t move = 0; move < moves.size(); ++move) {
        moves[move].proposed += chain->moves.proposed[move];
        moves[move].accepted += chain->moves.accepted[move];
        circumstances.accepted_moves += chain->moves.accepted[move];
      }
      refused += chain->moves.refused;
      point_.cpu_seconds += chain->cpu_seconds;
      point_.sweeps = std::min(point_.sweeps, bins.sweeps());
      point_.thermalization = std::min(point_.thermalization, chain->method.thermalization);
    }
    point_.refused_moves += refused;
    const Analysis& analysis = (samples_[name] = {sample, analyse(sample, options_.block_sweeps)}).analysis;
    point_.ensembles[name] = {analysis.block_sweeps, analysis.slowest_tau, moves, chains.front()->definition};

    Warnings warnings = find_warnings(sample.replicas, analysis, circumstances);
    if (algorithm_ != nullptr && algorithm_->check_ensemble != nullptr) {
      algorithm_->check_ensemble({run_->model, point_.beta, name, sample, analysis, moves, refused}, warnings);
    }
    if (name == kVacuum) {
      point_.warnings = warnings;
    } else {
      for (const std::string& warning : warnings) others_[warning_code(warning)].push_back({name, warning});
    }
  }

  Point finish(const std::string& formulas) {
    report_vacuum();
    std::vector<std::vector<Estimate>> derived = derive(formulas, run_->design.derived, samples_);
    for (std::size_t k = 0; k < derived.size(); ++k)
      point_.results.push_back({run_->design.derived[k], std::move(derived[k])});
    for (const auto& [code, found] : others_) {
      const auto& [name, warning] = found.front();
      point_.warnings.push_back(fmt::format("{}: in {} of the {} ensembles beside the vacuum, such as {},{}", code,
                                            found.size(), samples_.size() - 1, name, warning.substr(code.size() + 1)));
    }
    flag_withheld();
    if (algorithm_ == nullptr) {
      point_.warnings.emplace_back(
          "unknown-algorithm: this dualym cannot give that algorithm's own warnings; upgrade it");
    } else if (algorithm_->check_point != nullptr) {
      algorithm_->check_point(run_->model, point_);
    }
    if (run_->unverified) {
      point_.warnings.emplace_back("unverified: the file had lost its checksum, so its data cannot be verified");
    }
    return std::move(point_);
  }

 private:
  void report_vacuum() {
    const auto& [sample, analysis] = samples_.at(kVacuum);
    point_.replicas = static_cast<int>(sample.replicas.size());
    for (const Bins* bins : sample.replicas) point_.total_sweeps += bins->sweeps();
    for (const Observable& observable : sample.schema->observables) {
      const auto values = sample.schema->columns(observable.name).of(analysis.columns);
      if (observable.role != Role::kIngredient) point_.results.push_back({observable, {values.begin(), values.end()}});
    }
    const std::string& watched = sample.schema->observables.front().name;
    point_.results.push_back({{"sign", "the mean sign of the weight"}, {analysis.sign}});
    point_.results.push_back(
        {{"unsigned_" + watched, watched + " with the sign ignored"}, {analysis.unsigned_watched}});
  }

  void flag_withheld() {
    std::string names;
    for (const Result& result : std::span(point_.results).last(run_->design.derived.size())) {
      const auto lost =
          std::ranges::count_if(result.values, [](const Estimate& entry) { return std::isnan(entry.mean); });
      if (lost == 0) continue;
      names +=
          fmt::format("{}{} ({} of {})", names.empty() ? "" : ", ", result.observable.name, lost, result.values.size());
    }
    if (names.empty() || point_.warns("no-data")) return;
    point_.warnings.push_back("withheld: these rest on a value that has no signal, and are left out: " + names);
  }

  const RunRecord* run_;
  const Algorithm* algorithm_;
  AnalysisOptions options_;
  Point point_;
  std::deque<Bins> trimmed_;
  std::map<std::string, AnalysedSample> samples_;
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> others_;  ///< by code: ensemble and warning
};

}  // namespace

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

std::vector<Point> reduce(const RunRecord& run, const Algorithm* algorithm, const AnalysisOptions& options) {
  std::map<double, std::map<std::string, Group>> groups;
  for (const ChainRecord& chain : run.chains) groups[chain.id.beta][chain.id.ensemble].push_back(&chain);
  std::vector<Point> points;
  for (const auto& [beta, ensembles] : groups) {
    Reducer reducer(run, algorithm, options, beta);
    for (const auto& [name, chains] : ensembles) reducer.add(name, chains);
    points.push_back(reducer.finish(run.formulas.at(beta)));
  }
  return points;
}

}  // namespace dualym
