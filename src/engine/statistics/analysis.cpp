// share/python/dualym/analysis.py is its counterpart, and tests/program/test_analysis.py holds the two together.

#include "dualym/engine/statistics/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

/// One ratio, bin by bin, and what bounds its error from below.
struct Track {
  std::vector<RatioSeries> series;
  std::vector<RatioSeries> plain;  ///< with no sign and no correction
  double squares = 0;              ///< the sum of O^2
  double event = 0;
  double resolution = 0;
  bool scalar = true;
  bool watched = true;
  bool episodic = false;  ///< its plain values depart from 0 or 1 in episodes
  bool moment = false;
  double caution = 1;  ///< against few events
  double missed_excitation = 0;
  RatioSeries replicas = whole_replicas(series);
  double plain_sum = total(whole_replicas(plain)).top;
};

Track track_of(const Sample& sample, int column, const Observable& observable) {
  const Replicas& replicas = sample.replicas;
  Track track{mean_series(sample, observable, column),
              unsigned_series(replicas, column),
              0,
              observable.event,
              observable.resolution,
              observable.axes.empty(),
              observable.width() <= rules::MOST_WATCHED,
              observable.per.empty(),
              observable.moment,
              observable.paired ? rules::PAIRED_CAUTION : 1,
              sample.missed_excitation(observable)};
  for (const Bins* bins : replicas) {
    for (std::size_t bin = 0; bin < bins->size(); ++bin) track.squares += bins->sum(bin, Bins::kSquare, column);
  }
  return track;
}

/// A track's two jackknives at one block length.
struct Scatter {
  Scatter(const Track& track, double block_sweeps, bool feeds_formulas)
      : blocks(blocked(track.series, block_sweeps)), replicas(track.replicas) {
    const auto count = static_cast<double>(track.series.size());
    if (feeds_formulas && count > 1) tolerance = rules::CHANCE_EXCESS * std::sqrt(2 / (count - 1));
    const RatioSum all = total(track.replicas);
    mean = all.ratio();
    // Independent sweeps would give sigma^2 = sum of (O - mean)^2 over (sum of s)^2, because s^2 = 1.
    const double spread = track.squares - 2 * mean * track.plain_sum + all.sweeps * mean * mean;
    // The improved estimator shifts the mean even of a value that never changed.
    const bool moved = track.squares - track.plain_sum * track.plain_sum / all.sweeps > 1e-12 * track.squares;
    if (moved) tau = std::pow(blocks.sigma * all.bottom, 2) / (2 * spread);
  }

  /// A sigma of the blocks, or that of the replicas where it is larger by more than the tolerance.
  [[nodiscard]] double with_replicas(double sigma) const {
    if (replicas.shifts.size() < 2) return sigma;
    const double excess = replicas.sigma * replicas.sigma - tolerance * sigma * sigma;
    return excess <= sigma * sigma ? sigma : std::sqrt(excess);  // which keeps a NaN
  }
  [[nodiscard]] double cautious_tau() const { return tau * std::pow(with_replicas(blocks.sigma) / blocks.sigma, 2); }

  Jackknife blocks;
  Jackknife replicas;
  double tolerance = 0;
  double mean;
  double tau = kUndefined;
};

class Analyser {
 public:
  explicit Analyser(const Sample& sample)
      : sample_(sample), sign_{sign_series(sample.replicas), sign_series(sample.replicas)} {
    sweeps_ = sign_.squares = total(whole_replicas(sign_.series)).sweeps;
    sign_.event = sample.signed_weights ? rules::SIGN_EVENT : 0;
    for (const Observable& observable : sample.schema->observables) {
      for (int k = 0; k < observable.width(); ++k)
        columns_.push_back(track_of(sample, static_cast<int>(columns_.size()), observable));
    }
    unsigned_ = columns_[kWatchedColumn];
    unsigned_.series = unsigned_.plain;
    unsigned_.replicas = whole_replicas(unsigned_.plain);
    unsigned_.event = unsigned_.missed_excitation = 0;
  }

  Analysis run(std::optional<double> block_sweeps) {
    result_.columns.resize(columns_.size());
    result_.fluctuations.resize(columns_.size());
    if (sweeps_ == 0) return result_;
    choose_blocks(block_sweeps);
    Fluctuations unused;
    result_.sign = estimate(sign_, false, unused);
    result_.unsigned_watched = estimate(unsigned_, true, unused);
    if (result_.sign_lost) return result_;
    result_.frozen = sweeps_ > 1 &&
                     std::ranges::all_of(columns_, [&](const Track& track) { return std::isnan(scatter(track).tau); });
    for (std::size_t k = 0; k < columns_.size(); ++k)
      result_.columns[k] = estimate(columns_[k], true, result_.fluctuations[k]);
    move_moments_together();
    return result_;
  }

 private:
  [[nodiscard]] Scatter scatter(const Track& track) const {
    return {track, result_.block_sweeps, sample_.feeds_formulas};
  }

  [[nodiscard]] bool sign_is_lost() const {
    constexpr double kTie = 1 + 1e-9;  // a few sweeps can put the sign right on a limit
    const Scatter sign = scatter(sign_);
    const double stretched = std::max(sign.blocks.sigma, sign.blocks.sigma_of_few_events());
    const double scattered = std::fmax(sign.blocks.sigma, sign.replicas.sigma);
    return sign.mean <= 0 || sign.mean <= kTie * std::fmax(rules::SIGNAL_IN_SIGMAS * scattered, 3 * stretched);
  }

  [[nodiscard]] double slowest_tau() const {
    double slowest = std::fmax(0.5, std::fmax(scatter(sign_).cautious_tau(), scatter(unsigned_).cautious_tau()));
    if (sign_is_lost()) return slowest;
    for (const Track& track : columns_) {
      if (!track.watched) continue;
      const Scatter entry = scatter(track);
      // The entry of an index that rests on few events has a wide sigma of its own, and says little of the rest.
      if (track.scalar || entry.blocks.sigma_of_few_events() == 0)
        slowest = std::fmax(slowest, track.scalar ? entry.cautious_tau() : entry.tau);
    }
    return slowest;
  }

  /// Doubles the blocks until they are long against the slowest time that they themselves reveal, or too few. Shorter
  /// blocks would hide that time, so it stays as found when a length is given.
  void choose_blocks(std::optional<double> given) {
    double& length = result_.block_sweeps;
    double longest = 0;
    for (const Bins* bins : sample_.replicas) {
      length = std::max(length, static_cast<double>(bins->bin_sweeps));
      longest = std::max(longest, static_cast<double>(bins->sweeps()));
    }
    const double bin = length;
    const std::size_t replicas = sign_.series.size();
    const auto count = [&](double sweeps) { return blocked(sign_.series, sweeps).size(); };
    while (count(length) > std::max<std::size_t>(rules::MOST_BLOCKS, replicas)) length *= 2;
    const auto can_double = [&] {
      const bool fair = length >= rules::FAIR_BLOCK_IN_TAUS * result_.slowest_tau;
      return count(length) > replicas && count(2 * length) >= std::size_t{fair ? 2U : 1U} * rules::FEWEST_BLOCKS;
    };
    while (length < rules::BLOCK_IN_TAUS * result_.slowest_tau && can_double()) length *= 2;  // no time is below 1/2
    for (;; length *= 2) {
      result_.slowest_tau = slowest_tau();
      if (length >= rules::BLOCK_IN_TAUS * result_.slowest_tau || !can_double()) break;
    }
    length = std::min(given ? std::ceil(*given / bin) * bin : length, longest);
    result_.sign_lost = sign_is_lost() || total(sign_.replicas).ratio() < 3 * unseen_event(sign_) * (1 - 1e-9);
  }

  /// The share of the run that an episode of so many autocorrelation times would fill.
  [[nodiscard]] double lasting(double taus) const { return std::min(1.0, taus * result_.slowest_tau / sweeps_); }

  /// The effect of one long episode of an excitation whose size the algorithm knows.
  [[nodiscard]] double unseen_excitation(const Track& track) const {
    return track.missed_excitation * lasting(rules::LONG_EPISODE_IN_TAUS);
  }

  /// The effect of one event that the run may have missed. An entry that sat at 0 or 1 through most blocks gets one of
  /// a length that would just have escaped notice. Any other gets a long episode, as high as its usual departures.
  [[nodiscard]] double unseen_event(const Track& track) const {
    if (track.event == 0) return 0;
    const RatioSeries blocks = blocked(track.plain, result_.block_sweeps);
    const auto still =
        std::ranges::count_if(blocks, [](const RatioSum& sum) { return sum.top == 0 || sum.top == sum.sweeps; });
    if (2 * still >= std::ssize(blocks)) return track.event * lasting(rules::BLOCK_IN_TAUS);
    const double mean = total(blocks).ratio();
    const double departure = std::min(std::abs(mean), std::abs(1 - mean));
    const double height = track.episodic && departure > 0 ? (track.squares / sweeps_ - mean * mean) / departure : 0;
    return std::clamp(height, 0.0, track.event) * lasting(rules::LONG_EPISODE_IN_TAUS);
  }

  /// An observable that never moved, and has no limit, gets no error bar. A sign that cannot move has one of zero.
  Estimate estimate(const Track& track, bool observable, Fluctuations& fluctuations) const {
    const Scatter found = scatter(track);
    const double rounding = std::max(track.resolution, observable ? rounding_bound(sample_.rounding, found.mean) : 0);
    const double floor = std::max({unseen_event(track), unseen_excitation(track), result_.frozen ? 0 : rounding});
    const double of_few_events = found.blocks.sigma_of_few_events(track.caution);
    const double stretched = std::max(found.blocks.sigma, of_few_events);
    const double scattered = found.with_replicas(stretched);
    const double sigma = std::max(scattered, floor);
    const auto rest = [](double whole, double part) { return std::sqrt(whole * whole - part * part); };
    const auto scaled = [](const Jackknife& jackknife, double to) {
      std::vector<double> shifts = jackknife.shifts;
      for (double& shift : shifts) shift = to == 0 ? 0 : shift * (to / jackknife.sigma);
      return shifts;
    };
    fluctuations = {scaled(found.blocks, stretched), scaled(found.replicas, rest(scattered, stretched)),
                    rest(sigma, scattered)};
    if (std::isnan(sigma) || (observable && sigma == 0)) return {.mean = found.mean};
    return {found.mean, sigma, found.blocks.sigma, found.replicas.sigma, std::max(of_few_events, floor), found.tau};
  }

  /// They keep the blocks' own shifts, and the largest share of the replicas' that any of them needs. A missed
  /// excitation counts whole, since the blocks' shifts that would cover it in one term cancel between the terms.
  void move_moments_together() {
    double share = 0;
    for (const Track& track : columns_) {
      if (!track.moment) continue;
      const Scatter found = scatter(track);
      const double excess = std::pow(found.with_replicas(found.blocks.sigma), 2) - std::pow(found.blocks.sigma, 2);
      if (excess > 0) share = std::max(share, std::sqrt(excess) / found.replicas.sigma);
    }
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (!columns_[k].moment) continue;
      Scatter found = scatter(columns_[k]);
      for (double& shift : found.replicas.shifts) shift = share > 0 ? shift * share : 0;
      result_.fluctuations[k].blocks = found.blocks.shifts;
      result_.fluctuations[k].replicas = found.replicas.shifts;
      result_.fluctuations[k].unseen = unseen_excitation(columns_[k]);
    }
  }

  const Sample& sample_;
  Track sign_;
  Track unsigned_;
  std::vector<Track> columns_;
  double sweeps_;
  Analysis result_;
};

}  // namespace

double Sample::missed_excitation(const Observable& observable) const {
  const auto size = missed_excitations.find(observable.name);
  return size == missed_excitations.end() ? 0 : size->second;
}

double rounding_bound(double rounding, double mean) {
  return std::abs(mean) > 0 ? rounding * std::abs(mean) * (1 + std::abs(std::log(std::abs(mean)))) : 0;
}

std::vector<RatioSeries> mean_series(const Sample& sample, const Observable& observable, int column) {
  return signed_series(
      sample.replicas, column,
      observable.per.empty() ? std::nullopt : std::optional(sample.schema->columns(observable.per).first));
}

Analysis analyse(const Sample& sample, std::optional<double> block_sweeps) {
  return Analyser(sample).run(block_sweeps);
}

}  // namespace dualym
