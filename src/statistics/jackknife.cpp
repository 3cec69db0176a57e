#include "dualym/statistics/jackknife.hpp"

#include <cmath>
#include <utility>

namespace dualym {
namespace {

template <class Pick>
std::vector<RatioSeries> series_of(const Replicas& replicas, Pick pick) {
  std::vector<RatioSeries> result;
  for (const Bins* bins : replicas) {
    if (bins->size() == 0) continue;
    RatioSeries& series = result.emplace_back();
    for (std::size_t bin = 0; bin < bins->size(); ++bin) {
      const auto sweeps = static_cast<double>(bins->counts[bin]);
      const auto [top, bottom] = pick(*bins, bin, static_cast<double>(bins->signs[bin]), sweeps);
      series.push_back({top, bottom, sweeps});
    }
  }
  return result;
}

}  // namespace

std::vector<RatioSeries> signed_series(const Replicas& replicas, int column) {
  return series_of(replicas, [&](const Bins& bins, std::size_t bin, double sign, double /*sweeps*/) {
    return std::pair{bins.sum(bin, Bins::kSigned, column), sign};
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

RatioSeries whole_replicas(const std::vector<RatioSeries>& replicas) {
  return blocked(replicas, std::numeric_limits<double>::infinity());
}

// Among n rare events of size q, the third moment over the variance is q, and sigma is q sqrt(n). A run that saw too
// few also finds too small a sigma. The true mean m lies within 4 of its own sigmas where (m - mean)^2 < 16 (sigma^2 +
// q |m - mean|), and this is a quarter of the far end of that interval.
double JackknifeSum::sigma_of_few_events() const {
  constexpr double kFewEvents = 40;
  const double event = variance > 0 ? std::abs(third_moment) / variance : 0;
  return variance < kFewEvents * event * event ? 2 * event + std::sqrt(4 * event * event + variance) : 0;
}

JackknifeSum jackknife_sum(const RatioSeries& blocks) {
  if (blocks.size() < 2) return {kUndefined, kUndefined};
  const RatioSum all = total(blocks);
  JackknifeSum sum;
  for (const RatioSum& block : blocks) {
    sum.add(RatioSum{all.top - block.top, all.bottom - block.bottom}.ratio() - all.ratio(), block.sweeps / all.sweeps);
  }
  return sum;
}

double jackknife(const RatioSeries& blocks) { return jackknife_sum(blocks).sigma(); }

}  // namespace dualym
