#include "dualym/hamiltonian/moves/two_level_path.hpp"

#include <cmath>
#include <span>
#include <utility>

#include "dualym/engine/support/portable_math.hpp"

namespace dualym::hamiltonian {
namespace {

using Pair = TwoLevelPath::Pair;

/// ((c + z, x), (x, c - z)) times a vector.
Pair times(double c, double z, double x, const Pair& v) {
  return {(c + z) * v[0] + x * v[1], x * v[0] + (c - z) * v[1]};
}

Pair plus(const Pair& a, const Pair& b) { return {a[0] + b[0], a[1] + b[1]}; }
Pair each(const Pair& a, const Pair& b) { return {a[0] * b[0], a[1] * b[1]}; }

}  // namespace

// exp(-t H) = cosh(r t) + (d sigma_z + h sigma_x) sinh(r t) / r. The mean totals are the derivatives of the sum's
// logarithm by ln h, and by -ln d, which are carried backwards with it.
TwoLevelPath::Totals TwoLevelPath::sum_over_paths(int last_level) {
  constexpr double kLeastRoot = 1e-4;  // below it, h and d are both exactly 0
  constexpr double kSmall = 1e-100;
  summed_.resize(intervals.size());
  for (std::size_t k = 0; k < intervals.size(); ++k) {
    const Interval& one = intervals[k];
    const double square = one.d * one.d + one.h * one.h;
    summed_[k].rate = 2 * (square > 0 ? std::sqrt(square) : kLeastRoot);
    summed_[k].decay = quick_exp(-summed_[k].rate * one.length);
  }

  Pair weight{last_level == 0 ? 1.0 : 0.0, last_level == 1 ? 1.0 : 0.0};
  Pair by_h{};
  Pair by_d{};
  for (std::size_t k = intervals.size(); k-- > 0;) {
    const auto& [length, d, h, factors] = intervals[k];
    Summed& own = summed_[k];
    const double rescale = weight[0] + weight[1] < kSmall ? 1 / kSmall : 1;
    const Pair scaled{factors[0] * rescale, factors[1] * rescale};
    own.rest = each(weight, scaled);

    const double inverse_root = 2 / own.rate;
    const double cosh = (1 + own.decay) / 2;
    const double sinh = (1 - own.decay) / 2 * inverse_root;
    own.stays = {std::max(cosh + d * sinh, own.decay), std::max(cosh - d * sinh, own.decay)};
    own.crosses = h * sinh;
    const double slope = (length * cosh - sinh) * inverse_root * inverse_root;
    const auto onward = [&, d = d](const Pair& v) { return times(cosh, d * sinh, own.crosses, v); };
    by_h = plus(onward(each(by_h, scaled)),
                times(length * h * h * sinh, d * h * h * slope, h * (sinh + h * h * slope), own.rest));
    by_d = plus(onward(each(by_d, scaled)),
                times(length * d * d * sinh, d * (sinh + d * d * slope), h * d * d * slope, own.rest));
    weight = {own.stays[0] * own.rest[0] + own.crosses * own.rest[1],
              own.crosses * own.rest[0] + own.stays[1] * own.rest[1]};
  }
  return {.hops = by_h[0] / weight[0], .action = -by_d[0] / weight[0]};
}

// With the ground state's amplitudes divided out, the path is a Markov process. At the times of a Poisson process of
// the interval's rate it is refreshed: it takes a level from its stationary law.
TwoLevelPath::Totals TwoLevelPath::draw(SerialRandom& random, std::vector<Hop>& hops) {
  hops.clear();
  double action = 0;
  int level = 0;
  for (std::size_t k = 0; k < intervals.size(); ++k) {
    const Interval& one = intervals[k];
    const Summed& own = summed_[k];
    action += (2 * level - 1) * one.d * one.length;
    if (one.h == 0) continue;

    const double staying = own.stays[level] * own.rest[level];
    const double u = uniform(random()) * (staying + own.crosses * own.rest[1 - level]);
    if (u < own.decay * own.rest[level]) continue;
    const std::size_t first = hops.size();
    fill(k, level, u < staying ? level : 1 - level, random, hops);
    for (const Hop& hop : std::span(hops).subspan(first)) {
      level = 1 - level;
      action += 2 * (2 * level - 1) * one.d * (one.length - hop.time);
    }
  }
  return {.hops = static_cast<double>(hops.size()), .action = action};
}

void TwoLevelPath::fill(std::size_t number, int from, int to, SerialRandom& random, std::vector<Hop>& hops) const {
  const Interval& one = intervals[number];
  const Summed& own = summed_[number];
  const double wait = 1 / own.rate;
  const double chance_of_upper = 0.5 - one.d * wait;
  double time = -quick_log(1 - fine_uniform(random) * (1 - own.decay)) * wait;
  for (int level = from;;) {
    const double next = time - quick_log(fine_uniform(random)) * wait;
    const bool is_last = next >= one.length;
    const int fresh = is_last ? to : (happens(chance_of_upper, random) ? 1 : 0);
    if (std::exchange(level, fresh) != fresh) hops.push_back({number, time});
    if (is_last) return;
    time = next;
  }
}

}  // namespace dualym::hamiltonian
