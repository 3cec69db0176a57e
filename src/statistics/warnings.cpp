#include "dualym/statistics/warnings.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>

namespace dualym {
namespace {

constexpr double kShortRunInTaus = 100;
constexpr double kShortThermalizationInTaus = 10;
constexpr double kFalseAlarm = 2e-4;
constexpr std::int64_t kFewMoves = 200;
constexpr double kTopSpinShare = 0.1;
constexpr double kDenseSpin = 0.15;

/// Whether a ratio of variance estimates with these degrees of freedom is too large for chance.
bool beyond_chance(double ratio, std::size_t top, std::size_t bottom) {
  if (top == 0 || bottom == 0 || !std::isfinite(ratio) || ratio <= 0) return false;
  const boost::math::fisher_f distribution(static_cast<double>(top), static_cast<double>(bottom));
  return cdf(complement(distribution, ratio)) < kFalseAlarm;
}

/// Each replica's bins between two fractions of its length.
std::vector<RatioSeries> portion(std::vector<RatioSeries> replicas, double from, double to) {
  for (RatioSeries& series : replicas) {
    const auto size = static_cast<double>(series.size());
    series = RatioSeries(series.begin() + std::lround(from * size), series.begin() + std::lround(to * size));
  }
  return replicas;
}

/// Sets the first sixteenth and the first quarter against the second half, which also supplies the variance.
bool drifts(const std::vector<RatioSeries>& series, const Analysis& analysis) {
  const RatioSeries late = blocked(portion(series, 0.5, 1), analysis.block_sweeps / 2);
  if (late.size() < 2) return false;
  const RatioSum reference = total(late);
  const double variance = std::pow(jackknife(late), 2);
  return std::ranges::any_of(std::array{0.0625, 0.25}, [&](double fraction) {
    const RatioSum early = total(whole_replicas(portion(series, 0, fraction)));
    const double shift = early.ratio() - reference.ratio();
    return beyond_chance(shift * shift / (variance * (1 + reference.sweeps / early.sweeps)), 1, late.size() - 1);
  });
}

/// A one-way analysis of variance: between replicas over within them.
bool replicas_disagree(const std::vector<RatioSeries>& series, const Analysis& analysis) {
  if (series.size() < 2) return false;
  const double mean = total(whole_replicas(series)).ratio();
  double between = 0;
  double within = 0;
  std::size_t freedom = 0;
  for (const RatioSeries& replica : series) {
    const RatioSum sum = total(replica);
    const RatioSeries blocks = blocked({replica}, std::min(analysis.block_sweeps, sum.sweeps / 4));
    const double excess = sum.top - mean * sum.bottom;
    between += excess * excess / sum.sweeps;
    for (const RatioSum& block : blocks) {
      within += std::pow(block.top - mean * block.bottom - excess * block.sweeps / sum.sweeps, 2) / block.sweeps;
    }
    freedom += blocks.size() - 1;
  }
  return beyond_chance(between / static_cast<double>(series.size() - 1) / (within / static_cast<double>(freedom)),
                       series.size() - 1, freedom);
}

/// Counts the chains whose end has no sign left, and an unsigned spin that is high or has jumped.
int dense_chains(const Replicas& replicas) {
  const auto spins = unsigned_series(replicas, kSpinColumn);
  const auto early = portion(spins, 0, 0.125);
  std::vector<bool> dense(spins.size());
  for (const double from : {0.75, 0.95}) {
    const auto late = portion(spins, from, 1);
    const auto signs = portion(sign_series(replicas), from, 1);
    for (std::size_t k = 0; k < spins.size(); ++k) {
      const double spin = total(late[k]).ratio();
      const RatioSum sign = total(signs[k]);
      const bool signless = std::abs(sign.ratio()) < std::min(0.4, 4 / std::sqrt(sign.sweeps));
      if (signless && (spin > kDenseSpin || spin > 2 * total(early[k]).ratio())) dense[k] = true;
    }
  }
  return static_cast<int>(std::count(dense.begin(), dense.end(), true));
}

void add_series_warnings(const Replicas& replicas, const Analysis& analysis, std::int64_t thermalization,
                         std::vector<std::string>& warnings) {
  const auto spins = unsigned_series(replicas, kSpinColumn);
  const double length = total(whole_replicas(spins)).sweeps / static_cast<double>(spins.size());
  if (length < kShortRunInTaus * analysis.slowest_tau) {
    warnings.push_back(fmt::format(
        "short-run: {:.0f} sweeps a replica is under {} autocorrelation times of at least {:.3g} sweeps, so the error "
        "bars may be too small; raise --sweeps",
        length, kShortRunInTaus, analysis.slowest_tau));
  }
  if (static_cast<double>(thermalization) < kShortThermalizationInTaus * analysis.slowest_tau) {
    warnings.push_back(fmt::format(
        "short-thermalization: {} sweeps is under {} autocorrelation times of {:.3g} sweeps, so the start may bias the "
        "result; raise --thermalization",
        thermalization, kShortThermalizationInTaus, analysis.slowest_tau));
  }
  if (drifts(spins, analysis)) {
    warnings.emplace_back("drift: the series still drifts, so it is not in equilibrium; raise --thermalization");
  }
  if (replicas_disagree(spins, analysis) ||
      (!analysis.sign_lost && replicas_disagree(signed_series(replicas, kSpinColumn), analysis))) {
    warnings.emplace_back(
        "replicas-disagree: the replicas scatter more than their own errors allow, which points to a slow mode; sigma "
        "covers their scatter");
  }
}

}  // namespace

std::vector<std::string> find_warnings(const Replicas& replicas, const Analysis& analysis,
                                       const Circumstances& circumstances) {
  std::vector<std::string> warnings;
  if (circumstances.refused_moves > 0) {
    warnings.push_back(fmt::format(
        "refused-moves: {} moves were refused for the size of their contraction, which may bias the result; raise "
        "--contraction-work",
        circumstances.refused_moves));
  }
  if (std::isnan(analysis.sign.mean)) {
    warnings.emplace_back("no-data: no sweep has been measured yet");
    return warnings;
  }
  if (analysis.sign_lost) {
    warnings.push_back(
        fmt::format("no-signal: the sign, {:.2g} +- {:.2g} (3 sigma), cannot be told from zero, so there "
                    "is no result; {}",
                    analysis.sign.mean, analysis.sign.error(), circumstances.sign_advice));
  }
  if (const int dense = circumstances.labelled ? dense_chains(replicas) : 0; dense > 0) {
    warnings.push_back(
        fmt::format("dense-phase: {} of {} chains fell into the false dense phase, where the sign is "
                    "zero; {}",
                    dense, replicas.size(), circumstances.sign_advice));
  }
  if (analysis.frozen) {
    warnings.emplace_back("frozen: nothing ever changed, so there is no error bar; raise --sweeps or beta");
    return warnings;
  }
  if (circumstances.accepted_moves < kFewMoves) {
    warnings.push_back(fmt::format("few-moves: only {} moves were accepted, too few for an error bar; raise --sweeps",
                                   circumstances.accepted_moves));
  }
  add_series_warnings(replicas, analysis, circumstances.thermalization, warnings);
  if (const Cutoff cutoff = circumstances.cutoff) {
    const double top = analysis.columns[kDistributionColumn + *cutoff].mean;
    const double share = top * *cutoff / 2 / analysis.columns[kSpinColumn].mean;
    if (share > kTopSpinShare) {
      warnings.push_back(
          fmt::format("cutoff: the top spin carries {:.0f}% of <j>, so the cut-off matters; raise --cutoff to reach "
                      "the uncut theory",
                      100 * share));
    }
  }
  if (circumstances.heavy_tails) {
    warnings.emplace_back(
        "heavy-tails: the plaquette weight comes near zero, so the effective observables, which divide by it, have "
        "heavy tails and their error bars may be too small; plain_plaquette is not affected");
  }
  return warnings;
}

}  // namespace dualym
