#include "dualym/hamiltonian/moves/two_level_path.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/moves/draws.hpp"

namespace dualym::hamiltonian {
namespace {

using Pair = TwoLevelPath::Pair;

Pair plus(const Pair& a, const Pair& b) { return {a[0] + b[0], a[1] + b[1]}; }
Pair each(const Pair& a, const Pair& b) { return {a[0] * b[0], a[1] * b[1]}; }

}  // namespace

// With r^2 = d^2 + h^2, exp(-t H) is exp(r t) times the projector on the ground state, plus exp(-r t) times the other.
// The upper level's share in the ground state is (1 - |d| / r) / 2. That is tiny at strong coupling, and so is the
// weight of a long stay on that level. So neither they nor their derivatives are written as differences.
TwoLevelPath::Propagator::Propagator(const Interval& interval) {
  constexpr double kLeastRoot = 1e-4;  // it stands in where h and d are both exactly 0
  const double t = interval.length;
  const double d = interval.d;
  const double h = interval.h;
  const double square = d * d + h * h;
  const double root = square > 0 ? std::sqrt(square) : kLeastRoot;
  const double over_root = 1 / root;
  rate = 2 * root;
  decay = quick_exp(-rate * t);
  const double share = square > 0 ? h * h / (rate * (root + std::abs(d))) : 0.5;
  const auto upper_level = static_cast<std::size_t>(d > 0);  // a branch on it would often be mispredicted
  const auto set_stays = [&](Matrix& matrix, double lower, double upper) {
    matrix.stays[1 - upper_level] = lower;
    matrix.stays[upper_level] = upper;
  };
  const double mixing = h * over_root / 2;
  set_stays(weights, 1 - share * (1 - decay), decay + share * (1 - decay));
  weights.crosses = mixing * (1 - decay);

  // From the derivatives of r, of the share and of ln h.
  const auto set_derivative = [&](Matrix& matrix, double of_root, double of_share, double of_ln_h) {
    set_stays(matrix, t * of_root * (1 - share - share * decay) - of_share * (1 - decay),
              t * of_root * (share - (1 - share) * decay) + of_share * (1 - decay));
    matrix.crosses = t * of_root * mixing * (1 + decay) + weights.crosses * (of_ln_h - of_root * over_root);
  };
  const double share_by_ln_h = 2 * mixing * mixing * std::abs(d) * over_root;
  set_derivative(by_ln_h, h * h * over_root, share_by_ln_h, 1);
  set_derivative(by_ln_d, d * d * over_root, -share_by_ln_h, 0);
}

// The mean totals are the derivatives of the sum's logarithm by ln h and by -ln d, which are carried backwards with it.
TwoLevelPath::Sum TwoLevelPath::sum_between(int first_level, int last_level) {
  constexpr int kRescaleBits = 300;
  constexpr double kSmall = 0x1p-300;
  std::vector<Pair>& rests = rests_[first_level];
  rests.resize(intervals.size());
  Pair weight{last_level == 0 ? 1.0 : 0.0, last_level == 1 ? 1.0 : 0.0};
  Pair by_h{};
  Pair by_d{};
  std::int64_t exponent = 0;
  for (std::size_t k = intervals.size(); k-- > 0;) {
    const Propagator& own = propagators_[k];
    Pair factors = intervals[k].factors;
    if (const double size = weight[0] + weight[1]; size < kSmall || size > 1 / kSmall) [[unlikely]] {
      const int bits = size < kSmall ? kRescaleBits : -kRescaleBits;
      factors = {std::ldexp(factors[0], bits), std::ldexp(factors[1], bits)};
      exponent -= bits;
    }
    rests[k] = each(weight, factors);
    by_h = plus(own.weights.times(each(by_h, factors)), own.by_ln_h.times(rests[k]));
    by_d = plus(own.weights.times(each(by_d, factors)), own.by_ln_d.times(rests[k]));
    weight = own.weights.times(rests[k]);
  }
  const double sum = weight[first_level];
  if (!std::isnormal(sum)) return {};
  return {{sum, exponent}, {.hops = by_h[first_level] / sum, .action = -by_d[first_level] / sum}};
}

std::optional<TwoLevelPath::Totals> TwoLevelPath::sum_over_paths(const Pair& starts, int parity) {
  propagators_.clear();
  for (const Interval& interval : intervals) propagators_.emplace_back(interval);
  const Sum from_0 = sum_between(0, parity);
  const Sum from_1 = starts[1] > 0 ? sum_between(1, 1 - parity) : Sum{};
  if (from_1.weight.mantissa == 0) {
    chance_of_starting_on_1_ = 0;
    return from_0.weight.mantissa > 0 ? std::optional(from_0.mean) : std::nullopt;
  }
  const double on_1 = chance_of_starting_on_1_ = 1 / (1 + from_0.weight.over(from_1.weight) * starts[0] / starts[1]);
  return Totals{.hops = std::lerp(from_0.mean.hops, from_1.mean.hops, on_1),
                .action = std::lerp(from_0.mean.action, from_1.mean.action, on_1)};
}

// With the ground state's amplitudes divided out, the path is a Markov process. At the times of a Poisson process of
// the interval's rate it is refreshed: it takes a level from its stationary law.
TwoLevelPath::Totals TwoLevelPath::draw(SerialRandom& random, Path& path) const {
  path.first_level = chance_of_starting_on_1_ > 0 && happens(chance_of_starting_on_1_, random) ? 1 : 0;
  path.hops.clear();
  double action = 0;
  int level = path.first_level;
  for (std::size_t k = 0; k < intervals.size(); ++k) {
    const Interval& one = intervals[k];
    const Propagator& own = propagators_[k];
    const Pair& rest = rests_[path.first_level][k];
    action += (2 * level - 1) * one.d * one.length;
    if (one.h == 0) continue;
    const double crossing = own.weights.crosses * rest[1 - level];
    const double refreshed = (own.weights.stays[level] - own.decay) * rest[level] + crossing;
    if (!happens(refreshed / (refreshed + own.decay * rest[level]), random)) continue;
    const std::size_t first = path.hops.size();
    fill(k, level, happens(crossing / refreshed, random) ? 1 - level : level, random, path.hops);
    for (const Hop& hop : std::span(path.hops).subspan(first)) {
      level = 1 - level;
      action += 2 * (2 * level - 1) * one.d * (one.length - hop.time);
    }
  }
  return {.hops = static_cast<double>(path.hops.size()), .action = action};
}

// A refreshment on the lower level seldom changes anything. So from there the wait is drawn for the next that does.
void TwoLevelPath::fill(std::size_t number, int from, int to, SerialRandom& random, std::vector<Hop>& hops) const {
  const Interval& one = intervals[number];
  const Propagator& own = propagators_[number];
  const double upper_share = one.h * one.h / (own.rate * (own.rate / 2 + std::abs(one.d)));
  const int upper = one.d > 0 ? 1 : 0;
  // Seen from the end, the last refreshment is the first. It takes the level `to`, and those before it are free.
  const double last = one.length + quick_log(1 - fine_uniform(random) * (1 - own.decay)) / own.rate;
  int level = from;
  for (double time = 0;; level = 1 - level) {
    time += random_wait(random) / (own.rate * (level == upper ? 1 - upper_share : upper_share));
    if (time >= last) break;
    hops.push_back({number, time});
  }
  if (level != to) hops.push_back({number, last});
}

}  // namespace dualym::hamiltonian
