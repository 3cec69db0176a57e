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
constexpr double kShortBlockInTaus = 10;

/// Whether a ratio of variance estimates with these degrees of freedom is too large for chance.
bool beyond_chance(double ratio, std::size_t top, std::size_t bottom) {
  if (top == 0 || bottom == 0 || !std::isfinite(ratio) || ratio <= 0) return false;
  const boost::math::fisher_f distribution(static_cast<double>(top), static_cast<double>(bottom));
  return cdf(complement(distribution, ratio)) < kFalseAlarm;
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

void check_thermalization(const Analysis& analysis, const Circumstances& circumstances, Warnings& warnings) {
  const std::vector<std::int64_t>& sweeps = circumstances.thermalizations;
  const double needed = kShortThermalizationInTaus * analysis.slowest_tau;
  const auto too_short =
      std::ranges::count_if(sweeps, [&](std::int64_t own) { return static_cast<double>(own) < needed; });
  if (too_short == 0) return;
  const std::int64_t least = std::ranges::min(sweeps);
  warnings.push_back(fmt::format(
      "short-thermalization: {} sweeps, in {} of {} chains, is under {} autocorrelation times of {:.3g} sweeps, so the "
      "start may bias the result; leave it out with 'dualym summary --discard {:.0f}'",
      least, too_short, sweeps.size(), kShortThermalizationInTaus, analysis.slowest_tau,
      std::ceil(2 * needed) - static_cast<double>(least - circumstances.discarded)));
}

void add_series_warnings(const Replicas& replicas, const Analysis& analysis, const Circumstances& circumstances,
                         Warnings& warnings) {
  const auto watched = unsigned_series(replicas, kWatchedColumn);
  const double length = total(whole_replicas(watched)).sweeps / static_cast<double>(watched.size());
  if (length < kShortRunInTaus * analysis.slowest_tau) {
    warnings.push_back(fmt::format(
        "short-run: {:.0f} sweeps a replica is under {} autocorrelation times of at least {:.3g} sweeps, so the error "
        "bars may be too small; raise --sweeps",
        length, kShortRunInTaus, analysis.slowest_tau));
  }
  if (circumstances.chosen_blocks && analysis.block_sweeps < kShortBlockInTaus * analysis.slowest_tau) {
    warnings.push_back(fmt::format(
        "short-blocks: {:.0f} sweeps is under {} autocorrelation times of {:.3g} sweeps, so the error bars may be too "
        "small; raise --block-sweeps",
        analysis.block_sweeps, kShortBlockInTaus, analysis.slowest_tau));
  }
  check_thermalization(analysis, circumstances, warnings);
  if (drifts(watched, analysis)) {
    warnings.push_back(fmt::format(
        "drift: the series still drifts, so its start is not in equilibrium; leave that out with 'dualym summary "
        "--discard {:.0f}'",
        static_cast<double>(circumstances.discarded) + std::ceil(length / 4)));
  }
  if (replicas_disagree(watched, analysis) ||
      (!analysis.sign_lost && replicas_disagree(signed_series(replicas, kWatchedColumn), analysis))) {
    warnings.emplace_back(
        "replicas-disagree: the replicas scatter more than their own errors allow, which points to a slow mode; sigma "
        "covers their scatter");
  }
}

/// Negative weights come in episodes, a few of them long. A run that has met too few misses those, and every reweighted
/// value with them.
void check_sign_events(const Analysis& analysis, Warnings& warnings) {
  constexpr double kFewEpisodes = 50;
  constexpr double kNegligibleLoss = 0.01;
  const double loss = 1 - analysis.sign.mean;
  const double episodes = std::pow(loss / analysis.sign.sigma_blocks, 2);
  if (loss < kNegligibleLoss || !(episodes < kFewEpisodes)) return;
  warnings.push_back(
      fmt::format("few-events: the sign rests on about {:.0f} independent episodes of negative weight, so the error "
                  "bars may be too "
                  "small; raise --sweeps",
                  episodes));
}

}  // namespace

std::vector<RatioSeries> portion(std::vector<RatioSeries> replicas, double from, double to) {
  for (RatioSeries& series : replicas) {
    const auto size = static_cast<double>(series.size());
    series = RatioSeries(series.begin() + std::lround(from * size), series.begin() + std::lround(to * size));
  }
  return replicas;
}

Warnings find_warnings(const Replicas& replicas, const Analysis& analysis, const Circumstances& circumstances) {
  if (std::isnan(analysis.sign.mean)) {
    return {circumstances.discarded > 0 ? "no-data: --discard leaves no sweep"
                                        : "no-data: no sweep has been measured yet"};
  }
  Warnings warnings;
  if (analysis.sign_lost) {
    warnings.push_back(
        fmt::format("no-signal: the sign, {:.2g} +- {:.2g} (3 sigma), cannot be told from zero, so there "
                    "is no result; {}",
                    analysis.sign.mean, analysis.sign.error(), circumstances.sign_advice));
  }
  if (analysis.frozen) {
    warnings.emplace_back("frozen: nothing ever changed, so there is no error bar; raise --sweeps or beta");
    return warnings;
  }
  if (circumstances.accepted_moves < kFewMoves) {
    warnings.push_back(fmt::format("few-moves: only {} moves were accepted, too few for an error bar; raise --sweeps",
                                   circumstances.accepted_moves));
  }
  check_sign_events(analysis, warnings);
  add_series_warnings(replicas, analysis, circumstances, warnings);
  return warnings;
}

}  // namespace dualym
