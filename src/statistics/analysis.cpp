#include "dualym/statistics/analysis.hpp"

#include <algorithm>
#include <cmath>

namespace dualym {
namespace {

constexpr double kBlockInTaus = 50;
constexpr std::size_t kMostBlocks = 256;
constexpr std::size_t kFewestBlocks = 16;

/// The sums over all sweeps of O and O^2.
struct Moments {
  double first = 0;
  double second = 0;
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

Estimate estimate(const std::vector<RatioSeries>& series, const Moments& moments, double block_sweeps) {
  const RatioSeries replicas = whole_replicas(series);
  const RatioSum all = total(replicas);
  Estimate result{.mean = all.ratio(),
                  .sigma_blocks = jackknife(blocked(series, block_sweeps)),
                  .sigma_replicas = jackknife(replicas)};
  result.sigma = std::fmax(result.sigma_blocks, result.sigma_replicas);
  // Independent sweeps would give sigma^2 = sum of (O - mean)^2 over (sum of s)^2, because s^2 = 1.
  const double spread = moments.second - 2 * result.mean * moments.first + all.sweeps * result.mean * result.mean;
  if (spread > 1e-12 * moments.second) result.tau_int = std::pow(result.sigma_blocks * all.bottom, 2) / (2 * spread);
  return result;
}

/// The autocorrelation time that the quoted sigma implies, which the scatter between replicas may have raised.
double cautious_tau(const Estimate& estimate) {
  return estimate.tau_int * std::pow(estimate.sigma / estimate.sigma_blocks, 2);
}

}  // namespace

Analysis analyse(const Replicas& replicas, int columns) {
  Analysis result;
  result.columns.resize(columns);
  const auto signs = sign_series(replicas);
  if (signs.empty()) return result;
  const auto spins = signed_series(replicas, kSpinColumn);
  const auto unsigned_spins = unsigned_series(replicas, kSpinColumn);
  const Moments spin_moments = moments_of(replicas, kSpinColumn);
  const RatioSum all = total(whole_replicas(signs));

  // Double the blocks until they are long against the slowest time that they themselves reveal, or too few.
  const auto blocks_at = [&](double sweeps) { return blocked(signs, sweeps).size(); };
  while (blocks_at(result.block_sweeps) > std::max(kMostBlocks, signs.size())) result.block_sweeps *= 2;
  for (;; result.block_sweeps *= 2) {
    result.sign = estimate(signs, {all.top, all.sweeps}, result.block_sweeps);
    result.unsigned_spin = estimate(unsigned_spins, spin_moments, result.block_sweeps);
    result.sign_lost = std::abs(result.sign.mean) <= result.sign.error();
    result.slowest_tau = std::fmax(0.5, std::fmax(cautious_tau(result.sign), cautious_tau(result.unsigned_spin)));
    if (!result.sign_lost) {
      result.slowest_tau =
          std::fmax(result.slowest_tau, cautious_tau(estimate(spins, spin_moments, result.block_sweeps)));
    }
    if (result.block_sweeps >= kBlockInTaus * result.slowest_tau) break;
    if (blocks_at(result.block_sweeps) == signs.size() || blocks_at(2 * result.block_sweeps) < kFewestBlocks) break;
  }
  if (result.sign_lost) return result;

  result.frozen = all.sweeps > 1 && std::isnan(result.unsigned_spin.tau_int);
  for (int column = 0; column < columns; ++column) {
    result.columns[column] =
        estimate(signed_series(replicas, column), moments_of(replicas, column), result.block_sweeps);
    if (result.frozen) result.columns[column] = {.mean = result.columns[column].mean};
  }
  return result;
}

}  // namespace dualym
