// share/python/dualym/checks.py is its counterpart.

#include "dualym/engine/statistics/warnings.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <boost/math/distributions/fisher_f.hpp>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <limits>
#include <numeric>
#include <span>
#include <utility>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// A series that the tests of drift and of the replicas look at.
struct Watched {
  std::string name;
  std::vector<RatioSeries> series;
  double false_alarm = rules::FALSE_ALARM;
};

/// The first column without its sign, and then all that the results are made from. Those share one false alarm.
std::vector<Watched> watched_series(const Sample& sample, const Analysis& analysis) {
  const std::vector<Observable>& observables = sample.schema->observables;
  std::vector<Watched> all{{observables.front().name, unsigned_series(sample.replicas, kWatchedColumn)}};
  for (const Observable& observable : observables) {
    const auto [first, width] = sample.schema->columns(observable.name);
    const std::size_t before = all.size();
    for (int column = first; column < first + width; ++column) {
      if (std::isnan(analysis.columns[column].tau_int)) continue;
      std::vector<RatioSeries> series = mean_series(sample, observable, column);
      if (width <= rules::MOST_WATCHED || all.size() == before) {
        all.push_back({observable.name, std::move(series)});
        continue;
      }
      for (std::size_t replica = 0; replica < series.size(); ++replica) {
        for (std::size_t bin = 0; bin < series[replica].size(); ++bin)
          all.back().series[replica][bin].top += series[replica][bin].top;
      }
    }
  }
  for (Watched& watched : std::span(all).subspan(1)) watched.false_alarm /= static_cast<double>(all.size() - 1);
  return all;
}

/// Whether a ratio of variance estimates with these degrees of freedom is too large for chance.
bool beyond_chance(double ratio, std::size_t top, std::size_t bottom, double false_alarm) {
  if (top == 0 || bottom == 0 || !std::isfinite(ratio) || ratio <= 1) return false;
  const boost::math::fisher_f distribution(static_cast<double>(top), static_cast<double>(bottom));
  return cdf(complement(distribution, ratio)) < false_alarm;
}

/// The mean square step from one bin to the next, which a slow drift hardly changes.
double roughness(const std::vector<RatioSeries>& replicas) {
  const double mean = total(whole_replicas(replicas)).ratio();
  const auto excess = [&](const RatioSum& bin) { return (bin.top - mean * bin.bottom) / std::sqrt(bin.sweeps); };
  RatioSum steps;
  for (const RatioSeries& bins : replicas) {
    for (std::size_t k = 1; k < bins.size(); ++k) steps += {std::pow(excess(bins[k]) - excess(bins[k - 1]), 2), 1};
  }
  return steps.ratio();
}

/// Sets the first sixteenth and the first quarter against the second half, which also supplies the variance. An
/// improved estimator is noisier while it learns, so a `corrected` series gets the benefit of its early roughness.
bool drifts(const Watched& watched, const Analysis& analysis, bool corrected) {
  const std::vector<RatioSeries> second_half = portion(watched.series, 0.5, 1);
  const RatioSeries late = blocked(second_half, analysis.block_sweeps / 2);
  const RatioSum reference = total(late);
  const double variance = std::pow(jackknife(late), 2);
  return late.size() > 1 && std::ranges::any_of(std::array{0.0625, 0.25}, [&](double fraction) {
           const std::vector<RatioSeries> start = portion(watched.series, 0, fraction);
           const RatioSum early = total(whole_replicas(start));
           const double noisier = corrected ? std::max(roughness(start) / roughness(second_half), 1.0) : 1;
           const double shift = early.ratio() - reference.ratio();
           const double weights = reference.sweeps > 0
                                      ? std::pow(reference.bottom / early.bottom, 2) * early.sweeps / reference.sweeps
                                      : 0;
           return beyond_chance(shift * shift / (variance * (1 + noisier * weights)), 1, late.size() - 1,
                                watched.false_alarm);
         });
}

/// A one-way analysis of variance: between replicas over within them.
bool replicas_disagree(const Watched& watched, const Analysis& analysis) {
  const std::vector<RatioSeries>& series = watched.series;
  if (series.size() < 2 || jackknife(whole_replicas(series)) == 0) return false;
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
  return within > rules::ROUNDING * between &&
         beyond_chance(between / static_cast<double>(series.size() - 1) / (within / static_cast<double>(freedom)),
                       series.size() - 1, freedom, watched.false_alarm);
}

double mean_length(const Sample& sample) {
  const RatioSeries replicas = whole_replicas(sign_series(sample.replicas));
  return total(replicas).sweeps / static_cast<double>(replicas.size());
}

void check_length(const Sample& sample, double tau, Findings& found) {
  const double length = mean_length(sample);
  const double needed = rules::SHORT_RUN_IN_TAUS * tau;
  if (length >= needed) return;
  found.push_back({.kind = rules::SHORT_RUN,
                   .fields = {{"sweeps", length}, {"taus", rules::SHORT_RUN_IN_TAUS}, {"tau", tau}},
                   .growth = needed / length});
}

void check_chosen_blocks(const Analysis& analysis, Findings& found) {
  const double needed = rules::SHORT_BLOCK_IN_TAUS * analysis.slowest_tau;
  if (analysis.block_sweeps >= needed) return;
  found.push_back({.kind = rules::SHORT_BLOCKS,
                   .fields = {{"sweeps", analysis.block_sweeps},
                              {"taus", rules::SHORT_BLOCK_IN_TAUS},
                              {"tau", analysis.slowest_tau},
                              {"needed", std::ceil(needed)}}});
}

void check_start(const Sample& sample, double tau, const Circumstances& circumstances, Findings& found) {
  const std::vector<std::int64_t>& starts = circumstances.thermalizations;
  const double needed = rules::SHORT_START_IN_TAUS * tau;
  const std::int64_t too_short =
      std::ranges::count_if(starts, [&](std::int64_t own) { return static_cast<double>(own) < needed; });
  if (too_short == 0) return;
  const double growth = 1 + 2 * needed / mean_length(sample);
  found.push_back({.kind = rules::SHORT_START,
                   .fields = {{"sweeps", std::ranges::min(starts)},
                              {"count", too_short},
                              {"all", std::ssize(starts)},
                              {"taus", rules::SHORT_START_IN_TAUS},
                              {"tau", tau}},
                   .growth = growth,
                   .cure = Cure::kLaterStart});
  if (circumstances.shared_starts > 1)
    found.push_back({.kind = rules::SHARED_START, .growth = growth, .cure = Cure::kLaterStart});
}

void check_series(const Sample& sample, const Analysis& analysis, Findings& found) {
  const std::vector<Watched> all = watched_series(sample, analysis);
  const auto drifting =
      std::ranges::find_if(all, [&](const Watched& one) { return drifts(one, analysis, &one != all.data()); });
  if (drifting != all.end())
    found.push_back(
        {.kind = rules::DRIFT, .fields = {{"name", drifting->name}}, .growth = 2, .cure = Cure::kLaterStart});
  const auto apart = std::ranges::find_if(all, [&](const Watched& one) { return replicas_disagree(one, analysis); });
  if (apart != all.end()) found.push_back({.kind = rules::DISAGREE, .fields = {{"name", apart->name}}, .growth = 2});
}

/// Whether the sign's fluctuations make a large share of the variance of some mean.
bool sign_moves_a_mean(const Sample& sample, const Analysis& analysis) {
  const Jackknife sign(blocked(sign_series(sample.replicas), analysis.block_sweeps));
  for (const Observable& observable : sample.schema->observables) {
    const auto [first, width] = sample.schema->columns(observable.name);
    for (int column = first; column < first + width && width <= rules::MOST_WATCHED; ++column) {
      if (sample.feeds_formulas && column == kWatchedColumn) continue;  // which is no result
      const double along =
          std::inner_product(sign.shifts.begin(), sign.shifts.end(), analysis.fluctuations[column].blocks.begin(), 0.0);
      if (std::pow(along / sign.sigma / analysis.columns[column].sigma, 2) > rules::HARMLESS_SHARE) return true;
    }
  }
  return false;
}

/// Negative weights cannot matter where they are rare and hardly move any value.
bool sign_looks_harmless(const Sample& sample, const Analysis& analysis) {
  const double loss = 1 - analysis.sign.mean;
  if (loss < rules::NEGLIGIBLE_LOSS) return true;
  return loss <= rules::SMALL_LOSS && !analysis.sign_lost && !sign_moves_a_mean(sample, analysis);
}

/// The runs that missed the long episodes are those whose sign looks harmless, and they read off to one side. So a run
/// with a target is excused only at the length at which it may stop, even if a ceiling ends it sooner.
double growth_to_excuse_few_episodes(const Sample& sample, const Analysis& analysis,
                                     const Circumstances& circumstances) {
  if (!sign_looks_harmless(sample, analysis)) return std::numeric_limits<double>::infinity();
  if (!circumstances.measures_the_target) return 0;
  return rules::TRUSTED_RUN_IN_TAUS * analysis.slowest_tau / total(whole_replicas(sign_series(sample.replicas))).sweeps;
}

/// Negative weights come in episodes, a few of them long. A run that has met too few misses those, and every reweighted
/// value with them.
void check_sign_events(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances,
                       Findings& found) {
  const double episodes = std::pow((1 - analysis.sign.mean) / analysis.sign.sigma_blocks, 2);
  if (!(episodes < rules::FEW_EPISODES)) return;
  const double growth = std::min(rules::FEW_EPISODES / std::max(episodes, 1.0),
                                 growth_to_excuse_few_episodes(sample, analysis, circumstances));
  if (growth > 1)
    found.push_back({.kind = rules::TOO_FEW_EPISODES, .fields = {{"episodes", episodes}}, .growth = growth});
}

/// Whether a sign that cannot be divided by looks good, and no replica has lost it on its own.
bool is_too_short_for_its_sign(const Sample& sample, const Analysis& analysis) {
  return analysis.sign.mean > rules::GOOD_SIGN && !replicas_disagree({"sign", sign_series(sample.replicas)}, analysis);
}

Finding lost_sign(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances) {
  Fields fields{{"sign", analysis.sign.mean}, {"error", analysis.sign.error()}};
  if (!is_too_short_for_its_sign(sample, analysis))
    return {.kind = rules::NO_SIGNAL, .fields = fields, .growth = 2, .instead = circumstances.fallback};
  const double length = mean_length(sample);
  fields.push_back({"sweeps", length});
  return {.kind = rules::SHORT_FOR_THE_SIGN,
          .fields = fields,
          .growth = std::max(2.0, rules::SHORT_RUN_IN_TAUS * analysis.slowest_tau / length)};
}

Findings general_findings(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances) {
  if (std::isnan(analysis.sign.mean)) {
    if (circumstances.discarded) return {{.kind = rules::ALL_DISCARDED, .growth = 2, .cure = Cure::kNothing}};
    return {{.kind = rules::NO_DATA, .growth = 2, .cure = Cure::kResuming}};
  }
  if (analysis.frozen) return {{.kind = rules::FROZEN, .growth = 2, .instead = circumstances.fallback}};

  Findings found;
  if (analysis.sign_lost) found.push_back(lost_sign(sample, analysis, circumstances));
  if (circumstances.accepted_moves < rules::FEW_MOVES)
    found.push_back(few_moves(circumstances.accepted_moves, rules::FEW_MOVES, "moves"));
  check_sign_events(sample, analysis, circumstances, found);
  if (!has_code(found, rules::SHORT_RUN)) check_length(sample, analysis.slowest_tau, found);
  if (circumstances.chosen_blocks) check_chosen_blocks(analysis, found);
  check_start(sample, analysis.slowest_tau, circumstances, found);
  check_series(sample, analysis, found);
  return found;
}

}  // namespace

Finding few_moves(std::int64_t accepted, std::int64_t wanted, const std::string& moves) {
  return {.kind = rules::TOO_FEW_MOVES,
          .fields = {{"accepted", accepted}, {"moves", moves}},
          .growth = static_cast<double>(wanted) / static_cast<double>(std::max<std::int64_t>(accepted, 1))};
}

Findings find_warnings(const Sample& sample, const Analysis& analysis, const Circumstances& circumstances) {
  Findings found = general_findings(sample, analysis, circumstances);
  for (Finding& finding : found) finding.general = true;
  return found;
}

}  // namespace dualym
