#include "dualym/engine/chain/ensemble.hpp"

#include <algorithm>
#include <cstddef>
#include <set>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// All that does not depend on the sweeps in use.
EnsembleSummary summary_of_the_work(const Family& family, const Siblings& chains) {
  EnsembleSummary summary{.meaning = chains.front()->meaning,
                          .definition = chains.front()->definition,
                          .replicas = static_cast<int>(chains.size())};
  for (const std::string& move : family.moves) summary.moves.push_back({move});
  for (const ChainRecord* chain : chains) {
    for (std::size_t move = 0; move < summary.moves.size(); ++move) {
      summary.moves[move].proposed += chain->moves.proposed[move];
      summary.moves[move].accepted += chain->moves.accepted[move];
    }
    summary.refused_moves += chain->moves.refused;
    summary.cpu_seconds += chain->cpu_seconds;
  }
  return summary;
}

std::vector<double> missed_excitations_in_order(const Sample& sample) {
  if (sample.missed_excitations.empty()) return {};
  std::vector<double> sizes;
  for (const Observable& observable : sample.schema->observables) sizes.push_back(sample.missed_excitation(observable));
  return sizes;
}

/// The bins of the longest replica, in the ensemble where that is shortest.
const Bins& limiting_bins(const Ensembles& ensembles) {
  const Bins* shortest = nullptr;
  for (const auto& [name, chains] : ensembles) {
    const Bins& longest =
        std::ranges::max(chains, {}, [](const ChainRecord* chain) { return chain->bins.sweeps(); })->bins;
    if (shortest == nullptr || longest.sweeps() < shortest->sweeps()) shortest = &longest;
  }
  return *shortest;
}

int count_replica_numbers(const Siblings& chains) {
  std::set<int> numbers;
  for (const ChainRecord* chain : chains) numbers.insert(chain->id.replica);
  return static_cast<int>(numbers.size());
}

}  // namespace

std::map<Couplings, Ensembles> ensembles_of(const RunRecord& run) {
  std::map<Couplings, Ensembles> groups;
  for (const ChainRecord& chain : run.chains) groups[chain.id.couplings][chain.id.ensemble].push_back(&chain);
  return groups;
}

double EnsembleSummary::growth() const {
  return findings.empty() ? 0 : std::ranges::max_element(findings, {}, &Finding::growth)->growth;
}

bool EnsembleSummary::starts_badly() const {
  return std::ranges::count(findings, Cure::kLaterStart, &Finding::cure) > 0;
}

ExaminedEnsemble::ExaminedEnsemble(const RunRecord& run, const Algorithm* algorithm, const Siblings& chains,
                                   const AnalysisOptions& options)
    : summary(summary_of_the_work(run.design.family(chains.front()->family), chains)),
      circumstances_{.chosen_blocks = options.block_sweeps.has_value()} {
  const ChainRecord& first = *chains.front();
  if (algorithm != nullptr) {
    summary.rounding = algorithm->rounding(run.model, first.id.couplings).relative;
    circumstances_.fallback = algorithm->fallback(run.model, first.id.couplings);
    for (const ChainRecord* chain : chains)
      circumstances_.shared_starts += algorithm->has_stored_start(chain->method) ? 1 : 0;
  }
  for (const MoveTotal& move : summary.moves) circumstances_.accepted_moves += move.accepted;

  auto& [sample, analysis] = analysed;
  sample = {.schema = &run.design.family(first.family).schema,
            .signed_weights = first.signed_weights,
            .feeds_formulas = first.id.ensemble != kVacuum,
            .rounding = summary.rounding};
  circumstances_.measures_the_target =
      run.target.stops() && first.id.ensemble == kVacuum && sample.schema->find(run.target.result) != nullptr;
  if (algorithm != nullptr) {
    sample.missed_excitations =
        algorithm->missed_excitations(run.model, first.id.couplings, first.id.ensemble, first.definition);
  }
  summary.missed_excitations = missed_excitations_in_order(sample);
  for (const ChainRecord* chain : chains) add_replica(*chain, options.discard.value_or(chain->discard));
  analysis = analyse(sample, options.block_sweeps);

  summary.block_sweeps = analysis.block_sweeps;
  summary.slowest_tau = analysis.slowest_tau;
  summary.sign = analysis.sign;
  summary.findings = find_warnings(sample, analysis, circumstances_);
  if (algorithm == nullptr) return;
  summary.least_taus = algorithm->least_taus(first.id.ensemble);
  algorithm->check_ensemble(run.model,
                            {first.id.couplings, first.id.ensemble, sample, analysis, summary.moves,
                             summary.refused_moves, first.definition, count_replica_numbers(chains)},
                            summary.findings);
}

void ExaminedEnsemble::add_replica(const ChainRecord& chain, std::int64_t discard) {
  const Bins& bins = discard > 0 ? trimmed_.emplace_back(chain.bins.after(discard)) : chain.bins;
  const bool is_first = analysed.sample.replicas.empty();
  analysed.sample.replicas.push_back(&bins);

  const std::int64_t left_out = chain.bins.sweeps() - bins.sweeps();
  if (bins.size() > 0) circumstances_.thermalizations.push_back(chain.thermalization + left_out);
  if (left_out > 0) circumstances_.discarded = true;

  summary.sweeps += bins.sweeps();
  summary.fewest_sweeps = is_first ? bins.sweeps() : std::min(summary.fewest_sweeps, bins.sweeps());
  summary.discard = std::max(summary.discard, discard);
}

std::optional<std::int64_t> discard_that_cures(const RunRecord& run, const Ensembles& ensembles, std::int64_t least,
                                               bool may_shorten) {
  const Bins& bins = limiting_bins(ensembles);
  for (const int part : {16, 8, 4, 2}) {
    const std::int64_t discard = bins.sweeps() / part / bins.bin_sweeps * bins.bin_sweeps;
    const auto is_cured = [&](const auto& ensemble) {
      const EnsembleSummary after = ExaminedEnsemble(run, nullptr, ensemble.second, {.discard = discard}).summary;
      return !after.starts_badly() && (may_shorten || !has_code(after.findings, rules::SHORT_RUN));
    };
    if (discard > least && std::ranges::all_of(ensembles, is_cured)) return discard;
  }
  return {};
}

}  // namespace dualym
