#include "dualym/engine/chain/ensemble.hpp"

#include <algorithm>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {

std::map<double, Ensembles> ensembles_of(const RunRecord& run) {
  std::map<double, Ensembles> groups;
  for (const ChainRecord& chain : run.chains) groups[chain.id.beta][chain.id.ensemble].push_back(&chain);
  return groups;
}

double rounding_of(const Method& method, double beta) {
  return method.single ? rules::SINGLE_ROUNDING * (1 + beta) : 0;
}

double EnsembleSummary::growth() const {
  return findings.empty() ? 0 : std::ranges::max(findings, {}, &Finding::growth).growth;
}

bool EnsembleSummary::starts_badly() const { return std::ranges::any_of(findings, &Finding::of_the_start); }

ExaminedEnsemble::ExaminedEnsemble(const RunRecord& run, const Algorithm* algorithm, const Siblings& chains,
                                   const AnalysisOptions& options) {
  const ChainRecord& first = *chains.front();
  const Family& family = run.design.family(first.family);
  auto& [sample, analysis] = analysed;
  sample = {
      &family.schema, {}, first.signed_weights, first.id.ensemble != kVacuum, rounding_of(run.method, first.id.beta)};
  Circumstances circumstances{.chosen_blocks = options.block_sweeps.has_value()};
  if (algorithm != nullptr && algorithm->fallback != nullptr)
    circumstances.fallback = algorithm->fallback(run.model, first.id.beta);
  summary.meaning = first.meaning;
  summary.definition = first.definition;
  summary.replicas = static_cast<int>(chains.size());
  summary.fewest_sweeps = std::numeric_limits<std::int64_t>::max();
  for (const std::string& move : family.moves) summary.moves.push_back({move});
  for (const ChainRecord* chain : chains) {
    const std::int64_t discard = options.discard.value_or(chain->discard);
    const Bins& bins = discard > 0 ? trimmed.emplace_back(chain->bins.after(discard)) : chain->bins;
    const std::int64_t left_out = chain->bins.sweeps() - bins.sweeps();
    sample.replicas.push_back(&bins);
    if (bins.size() > 0) circumstances.thermalizations.push_back(chain->method.thermalization + left_out);
    circumstances.started_from_a_file += chain->method.start == Start::kFile ? 1 : 0;
    circumstances.discarded = circumstances.discarded || left_out > 0;
    for (std::size_t move = 0; move < summary.moves.size(); ++move) {
      summary.moves[move].proposed += chain->moves.proposed[move];
      summary.moves[move].accepted += chain->moves.accepted[move];
      circumstances.accepted_moves += chain->moves.accepted[move];
    }
    summary.refused_moves += chain->moves.refused;
    summary.cpu_seconds += chain->cpu_seconds;
    summary.sweeps += bins.sweeps();
    summary.fewest_sweeps = std::min(summary.fewest_sweeps, bins.sweeps());
    summary.discard = std::max(summary.discard, discard);
  }
  analysis = analyse(sample, options.block_sweeps);
  summary.block_sweeps = analysis.block_sweeps;
  summary.slowest_tau = analysis.slowest_tau;
  summary.sign = analysis.sign;
  summary.findings = find_warnings(sample, analysis, circumstances);
  if (algorithm != nullptr && algorithm->check_ensemble != nullptr) {
    algorithm->check_ensemble({run.model, first.id.beta, first.id.ensemble, sample, analysis, summary.moves,
                               summary.refused_moves, first.definition},
                              summary.findings);
  }
}

std::optional<std::int64_t> discard_that_cures(const RunRecord& run, const Ensembles& ensembles, std::int64_t least,
                                               bool may_shorten) {
  std::int64_t sweeps = std::numeric_limits<std::int64_t>::max();
  std::int64_t bin = 1;
  for (const auto& [name, chains] : ensembles) {
    const Bins& longest =
        std::ranges::max(chains, {}, [](const ChainRecord* chain) { return chain->bins.sweeps(); })->bins;
    if (longest.sweeps() < sweeps) std::tie(sweeps, bin) = std::pair{longest.sweeps(), longest.bin_sweeps};
  }
  for (const int part : {16, 8, 4, 2}) {
    const std::int64_t discard = sweeps / part / bin * bin;
    const auto cured = [&](const auto& ensemble) {
      const EnsembleSummary after = ExaminedEnsemble(run, nullptr, ensemble.second, {discard}).summary;
      return !after.starts_badly() && (may_shorten || !has_code(after.findings, "short-run"));
    };
    if (discard > least && std::ranges::all_of(ensembles, cured)) return discard;
  }
  return {};
}

}  // namespace dualym
