#include "dualym/engine/statistics/jackknife.hpp"

#include <cmath>
#include <utility>

#include "dualym/engine/statistics/rules.hpp"

namespace dualym {
namespace {

template <class Pick>
std::vector<RatioSeries> series_of(const Replicas& replicas, Pick pick) {
  std::vector<RatioSeries> result;
  for (const Bins* bins : replicas) {
    if (bins->size() == 0) continue;
    RatioSeries& series = result.emplace_back();
    series.reserve(bins->size());
    for (std::size_t bin = 0; bin < bins->size(); ++bin) {
      const auto sweeps = static_cast<double>(bins->counts[bin]);
      const auto [top, bottom] = pick(*bins, bin, static_cast<double>(bins->signs[bin]), sweeps);
      series.push_back({top, bottom, sweeps});
    }
  }
  return result;
}

}  // namespace

std::vector<RatioSeries> signed_series(const Replicas& replicas, int column, std::optional<int> per) {
  return series_of(replicas, [&](const Bins& bins, std::size_t bin, double sign, double /*sweeps*/) {
    return std::pair{bins.sum(bin, Bins::kSigned, column), per ? bins.sum(bin, Bins::kSigned, *per) : sign};
  });
}

std::vector<RatioSeries> unsigned_series(const Replicas& replicas, int column) {
  return series_of(replicas, [&](const Bins& bins, std::size_t bin, double /*sign*/, double sweeps) {
    return std::pair{bins.sum(bin, Bins::kPlain, column), sweeps};
  });
}

std::vector<RatioSeries> sign_series(const Replicas& replicas) {
  return series_of(replicas, [](const Bins& /*bins*/, std::size_t /*bin*/, double sign, double sweeps) {
    return std::pair{sign, sweeps};
  });
}

RatioSum total(std::span<const RatioSum> series) {
  RatioSum sum;
  for (const RatioSum& part : series) sum += part;
  return sum;
}

RatioSeries blocked(const std::vector<RatioSeries>& replicas, double block_sweeps) {
  RatioSeries blocks;
  blocks.reserve(2 * rules::FEWEST_BLOCKS);
  for (const RatioSeries& series : replicas) {
    const std::size_t first = blocks.size();
    RatioSum open;
    for (const RatioSum& bin : series) {
      open += bin;
      if (open.sweeps >= block_sweeps) blocks.push_back(std::exchange(open, {}));
    }
    if (open.sweeps == 0) continue;
    if (blocks.size() == first) blocks.emplace_back();
    blocks.back() += open;
  }
  return blocks;
}

std::vector<RatioSeries> portion(std::vector<RatioSeries> replicas, double from, double to) {
  for (RatioSeries& series : replicas) {
    const auto size = static_cast<double>(series.size());
    series = RatioSeries(series.begin() + std::lround(from * size), series.begin() + std::lround(to * size));
  }
  return replicas;
}

RatioSeries whole_replicas(const std::vector<RatioSeries>& replicas) {
  RatioSeries blocks;
  blocks.reserve(replicas.size());
  for (const RatioSeries& series : replicas) {
    if (!series.empty()) blocks.push_back(total(series));
  }
  return blocks;
}

// Among n rare events of size q, the third moment over the variance is q, and sigma is q sqrt(n). A run that saw too
// few also finds too small a sigma. The true mean m lies within 4 of its own sigmas where (m - mean)^2 < 16 (sigma^2 +
// q |m - mean|), and this is a quarter of the far end of that interval.
double sigma_of_few_events(double variance, double third_moment, double caution) {
  const double event = variance > 0 ? std::abs(third_moment) / variance : 0;
  const double reach = 2 * caution * event;
  return variance < rules::FEW_EVENTS * event * event ? reach + std::sqrt(reach * reach + variance) : 0;
}

Jackknife::Jackknife(const RatioSeries& blocks) {
  const RatioSum all = total(blocks);
  shifts.reserve(blocks.size());
  double variance = blocks.size() < 2 ? kUndefined : 0;
  for (const RatioSum& block : blocks) {
    const double shift = RatioSum{all.top - block.top, all.bottom - block.bottom}.ratio() - all.ratio();
    const double weight = 1 - block.sweeps / all.sweeps;  // (B - 1) / B for B equal blocks
    shifts.push_back(std::sqrt(weight) * shift);
    variance += weight * shift * shift;
    third_moment += weight * shift * shift * shift;
  }
  sigma = std::sqrt(variance);
  if (sigma <= rules::ROUNDING * std::abs(all.ratio())) {
    sigma = 0;
    shifts.assign(shifts.size(), 0);
  }
}

}  // namespace dualym
