#include "dualym/statistics/analysis.hpp"

#include <algorithm>
#include <cmath>

namespace dualym {
namespace {

constexpr double kBlockInTaus = 50;
constexpr std::size_t kMostBlocks = 256;
constexpr std::size_t kFewestBlocks = 16;
/// The largest of many more autocorrelation times would be mostly noise.
constexpr int kWidestPacemaker = 64;
/// The sign drops by 2, but for a sixth of the time that an unseen event is given.
constexpr double kSignEvent = 1.0 / 3;

/// Episodes have a long tail of lengths. A run with many short ones may still have missed one of this many taus.
constexpr double kLongEpisodeInTaus = 8;

/// The sums over all sweeps of O and O^2.
struct Moments {
  double first = 0;
  double second = 0;
};

/// The mean of one quantity, bin by bin.
struct Track {
  std::vector<RatioSeries> series;
  Moments moments;
};

Moments moments_of(const Replicas& replicas, int column) {
  Moments moments;
  for (const Bins* bins : replicas) {
    for (std::size_t bin = 0; bin < bins->size(); ++bin) {
      moments.first += bins->sum(bin, Bins::kPlain, column);
      moments.second += bins->sum(bin, Bins::kSquare, column);
    }
  }
  return moments;
}

Track signed_track(const Replicas& replicas, int column) {
  return {signed_series(replicas, column), moments_of(replicas, column)};
}

Estimate estimate(const Track& track, double block_sweeps) {
  const RatioSeries replicas = whole_replicas(track.series);
  const RatioSum all = total(replicas);
  const JackknifeSum blocks = jackknife_sum(blocked(track.series, block_sweeps));
  Estimate result{.mean = all.ratio(),
                  .sigma_blocks = blocks.sigma(),
                  .sigma_replicas = jackknife(replicas),
                  .sigma_events = blocks.sigma_of_few_events()};
  result.settle();
  // Independent sweeps would give sigma^2 = sum of (O - mean)^2 over (sum of s)^2, because s^2 = 1.
  const auto [first, second] = track.moments;
  const double spread = second - 2 * result.mean * first + all.sweeps * result.mean * result.mean;
  if (spread > 1e-12 * second) result.tau_int = std::pow(result.sigma_blocks * all.bottom, 2) / (2 * spread);
  return result;
}

double jackknife_sigma(const Estimate& estimate) { return std::fmax(estimate.sigma_blocks, estimate.sigma_replicas); }

/// The autocorrelation time that the jackknives imply, which the scatter between replicas may have raised.
double cautious_tau(const Estimate& estimate) {
  return estimate.tau_int * std::pow(jackknife_sigma(estimate) / estimate.sigma_blocks, 2);
}

/// Fills in the sign and the slowest time at the analysis's block length.
void time_the_chain(const Sample& sample, const Track& signs, Analysis& result) {
  const Track watched{unsigned_series(sample.replicas, kWatchedColumn), moments_of(sample.replicas, kWatchedColumn)};
  result.sign = estimate(signs, result.block_sweeps);
  result.unsigned_watched = estimate(watched, result.block_sweeps);
  result.sign_lost = std::abs(result.sign.mean) <= 3 * jackknife_sigma(result.sign);
  result.slowest_tau = std::fmax(0.5, std::fmax(cautious_tau(result.sign), cautious_tau(result.unsigned_watched)));
  if (result.sign_lost) return;
  for (const Observable& observable : sample.schema->observables) {
    const Columns columns = sample.schema->columns(observable.name);
    for (int k = 0; k < columns.width && columns.width <= kWidestPacemaker; ++k) {
      const Estimate entry = estimate(signed_track(sample.replicas, columns.first + k), result.block_sweeps);
      // The entry of an index that rests on few events has a wide sigma of its own, and says little of the rest.
      if (!observable.axes.empty() && entry.sigma_events > 0) continue;
      result.slowest_tau = std::fmax(result.slowest_tau, observable.axes.empty() ? cautious_tau(entry) : entry.tau_int);
    }
  }
}

/// Doubles the blocks until they are long against the slowest time that they themselves reveal, or too few.
void choose_blocks(const Sample& sample, const Track& signs, Analysis& result) {
  const std::size_t replicas = signs.series.size();
  const auto blocks_at = [&](double sweeps) { return blocked(signs.series, sweeps).size(); };
  while (blocks_at(result.block_sweeps) > std::max(kMostBlocks, replicas)) result.block_sweeps *= 2;
  for (;; result.block_sweeps *= 2) {
    time_the_chain(sample, signs, result);
    if (result.block_sweeps >= kBlockInTaus * result.slowest_tau) return;
    if (blocks_at(result.block_sweeps) == replicas || blocks_at(2 * result.block_sweeps) < kFewestBlocks) return;
  }
}

/// An entry that sat at 0 or at 1 through most blocks may yet meet events that the run has not seen. One such event,
/// of a length that would just have escaped notice, sets its limit.
void allow_for_unseen(const std::vector<RatioSeries>& plain, double event, const Analysis& analysis, Estimate& entry) {
  const RatioSeries blocks = blocked(plain, analysis.block_sweeps);
  const std::size_t still =
      std::ranges::count_if(blocks, [](const RatioSum& block) { return block.top == 0 || block.top == block.sweeps; });
  if (2 * still >= blocks.size()) {
    entry.limit = event * std::min(1.0, kBlockInTaus * analysis.slowest_tau / total(blocks).sweeps);
  }
  entry.sigma_events = std::max(entry.sigma_events, entry.limit);
  entry.settle();
}

/// The effect of one long episode. Its height is that of the entry's departures from 0 or 1: the variance over the
/// mean.
double one_long_episode(const Track& track, double event, double slowest_tau) {
  const double sweeps = total(whole_replicas(track.series)).sweeps;
  const double mean = track.moments.first / sweeps;
  const double departure = std::min(std::abs(mean), std::abs(1 - mean));
  const double height = departure > 0 ? (track.moments.second / sweeps - mean * mean) / departure : 0;
  return std::min(height, event) * std::min(1.0, kLongEpisodeInTaus * slowest_tau / sweeps);
}

void estimate_columns(const Sample& sample, Analysis& result) {
  result.frozen = true;
  int column = 0;
  for (const Observable& observable : sample.schema->observables) {
    for (int k = 0; k < observable.width(); ++k, ++column) {
      const Track track = signed_track(sample.replicas, column);
      Estimate& entry = result.columns[column] = estimate(track, result.block_sweeps);
      result.frozen = result.frozen && std::isnan(entry.tau_int);
      entry.sigma_events = std::max(
          {entry.sigma_events, observable.resolution, one_long_episode(track, observable.event, result.slowest_tau)});
      entry.settle();
      if (observable.event > 0)
        allow_for_unseen(unsigned_series(sample.replicas, column), observable.event, result, entry);
    }
  }
}

}  // namespace

void Estimate::settle() {
  sigma = std::fmax(sigma_blocks, sigma_replicas);
  if (sigma_events > sigma) sigma = sigma_events;
}

Analysis analyse(const Sample& sample, std::optional<double> block_sweeps) {
  Analysis result;
  result.columns.resize(sample.schema->width());
  Track signs{sign_series(sample.replicas), {}};
  if (signs.series.empty()) return result;
  const RatioSum all = total(whole_replicas(signs.series));
  signs.moments = {all.top, all.sweeps};

  double longest = 0;
  for (const Bins* bins : sample.replicas) {
    result.block_sweeps = std::max(result.block_sweeps, static_cast<double>(bins->bin_sweeps));
    longest = std::max(longest, static_cast<double>(bins->sweeps()));
  }
  const double bin_sweeps = result.block_sweeps;
  choose_blocks(sample, signs, result);
  if (block_sweeps) {  // short blocks would hide the slowest time, so that stays as found
    const double slowest_tau = result.slowest_tau;
    result.block_sweeps = std::ceil(*block_sweeps / bin_sweeps) * bin_sweeps;
    time_the_chain(sample, signs, result);
    result.slowest_tau = slowest_tau;
  }
  result.block_sweeps = std::min(result.block_sweeps, longest);
  if (sample.signed_weights) allow_for_unseen(signs.series, kSignEvent, result, result.sign);
  if (result.sign_lost) return result;

  estimate_columns(sample, result);
  result.frozen = result.frozen && all.sweeps > 1;
  // An entry that never moved, and has no limit, has no error bar.
  const auto withhold_zero = [](Estimate& entry) {
    if (entry.sigma == 0) entry = {.mean = entry.mean};
  };
  for (Estimate& entry : result.columns) {
    if (result.frozen && entry.limit == 0) entry.sigma = 0;
    withhold_zero(entry);
  }
  result.unsigned_watched.sigma_events =
      std::max(result.unsigned_watched.sigma_events, sample.schema->observables.front().resolution);
  result.unsigned_watched.settle();
  withhold_zero(result.unsigned_watched);
  return result;
}

}  // namespace dualym
