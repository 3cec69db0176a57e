// Kernels of the conventional side: the link updates and the plaquette measurement.

#include "dualym/euclidean/gauge/link_kernels.hpp"

#include "dualym/euclidean/gauge/heat_bath.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace dualym::euclidean {
namespace {

template <class V>
inline PassCounts overrelax(const LinkPass& pass) {
  std::int64_t links = 0;
  for_each_batch<V>(pass, [&](const std::int64_t* numbers, int count) {
    const StapleSums<V> staples(pass, numbers, count);
    for (int k = 0; k < count; ++k) {
      const Packet<V> packet(pass, numbers[k]);
      packet.store(pass, mirrored(packet.link(pass.mu), staples.sums[k], staples.squares[k]));
      links += packet.count();
    }
  });
  return {links, links, 0};
}

/// Calls step(n, now, other) for n from `first` by `by`, `count` times. A step of a recurrence over three terms
/// overwrites the older term in `other`, and the two then swap roles, which costs no copy. `now` ends as the newest.
template <class Step>
DUALYM_INLINE void recur(int first, int by, int count, Real* now, Real* other, Step step) {
  for (; count >= 2; count -= 2, first += 2 * by) {
    step(first, now, other);
    step(first + by, other, now);
  }
  if (count == 0) return;
  step(first, now, other);
  for (int p = 0; p < 6; ++p) now[p] = other[p];
}

/// w at six traces, by Clenshaw's recurrence.
DUALYM_INLINE void plaquette_weights(const Real* traces, const Series& series, Real* weights) {
  Real older[6];
  for (int p = 0; p < 6; ++p) {
    older[p] = splat(series.a[series.terms - 1]);
    weights[p] = fused(traces[p], older[p], splat(series.a[series.terms - 2]));
  }
  recur(series.terms - 3, -1, series.terms - 2, weights, older, [&](int n, const Real* now, Real* other) {
    const Real a = splat(series.a[n]);
    for (int p = 0; p < 6; ++p) other[p] = fused(traces[p], now[p], a - other[p]);
  });
}

/// |w| multiplied over a link's six plaquettes.
template <class V>
struct LinkWeight {
  Real parts[kPartsOf<V>];

  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init)
  DUALYM_INLINE LinkWeight(const QuaternionOf<V>& link, const QuaternionOf<V>* staples, const Series& series) {
    const QuaternionOf<V> twice = link + link;
    V narrow[6];
    for (int p = 0; p < 6; ++p) narrow[p] = half_trace(twice, staples[p]);
    for (int part = 0; part < kPartsOf<V>; ++part) {
      Real traces[6];
      Real w[6];
      for (int p = 0; p < 6; ++p) traces[p] = widened(narrow[p], part);
      plaquette_weights(traces, series, w);
      parts[part] = absolute((w[0] * w[1]) * (w[2] * w[3]) * (w[4] * w[5]));
    }
  }
};

/// Runs Metropolis tests on each link. prepare(a random word) draws what propose(link, staples, drawn) needs. The
/// proposal must be symmetric.
template <class V, int Hits, class Prepare, class Propose>
DUALYM_INLINE PassCounts metropolis_pass(const LinkPass& pass, const Series& series, Prepare prepare, Propose propose) {
  PassCounts counts{};
  for (std::int64_t number = 0; number < pass.count; ++number) {
    const Packet<V> packet(pass, number);
    if (packet.lanes() == 0) continue;
    QuaternionOf<V> drawn[Hits];
    V tests[Hits];
    for (int hit = 0; hit < Hits; hit += 2) {
      const auto random = philox_at<V>(pass.stream, pass.places + number * kLanesOf<V>, hit);
      drawn[hit] = prepare(random.a);
      tests[hit] = uniform_lanes(random.b);
      if constexpr (Hits % 2 == 0) {
        drawn[hit + 1] = prepare(random.c);
        tests[hit + 1] = uniform_lanes(random.d);
      }
    }
    QuaternionOf<V> staples[6];
    for (int k = 0; k < 3; ++k) {
      staples[k] = packet.upper_staple(pass.mu, (pass.mu + k + 1) & 3);
      staples[3 + k] = packet.lower_staple(pass.mu, (pass.mu + k + 1) & 3);
    }
    QuaternionOf<V> link = packet.link(pass.mu);
    LinkWeight<V> weight(link, staples, series);
    for (int hit = 0; hit < Hits; ++hit) {
      const QuaternionOf<V> trial = propose(link, staples, drawn[hit]);
      const LinkWeight<V> trial_weight(trial, staples, series);
      const auto accept = MaskOf<V>(by_parts<V>([&](int part) {
        const Mask own = widened(tests[hit], part) * weight.parts[part] < trial_weight.parts[part];
        weight.parts[part] = own ? trial_weight.parts[part] : weight.parts[part];
        return Word(own);
      }));
      link = select(accept, trial, link);
      counts.accepted += packet.count(lane_bits(accept));
    }
    packet.store(pass, link);
    counts.proposed += std::int64_t{Hits} * packet.count();
  }
  return counts;
}

template <class V>
inline PassCounts metropolis(const LinkPass& pass, const Series& series, double step) {
  using Link = QuaternionOf<V>;
  // A kick and its inverse are equally likely on any grid, so ten bits a component are exact.
  const auto draw_kick = [&](WordsOf<V> word) {
    const auto component = [&](int shift) {
      constexpr double kMiddle = 0.5 - 0x1p-11;
      const V lowest = uniform_lanes(WordsOf<V>{});
      return (uniform_lanes(word << shift & 0xFFC00000U) - lowest - splat<V>(kMiddle)) * splat<V>(2 * step);
    };
    const Link kick{splat<V>(1), component(0), component(10), component(20)};
    return kick * (1 / square_root(half_trace(kick, kick)));
  };
  return metropolis_pass<V, kMetropolisHits>(
      pass, series, draw_kick,
      [](const Link& link, const Link* /*staples*/, const Link& kick) { return times(kick, link); });
}

template <class V>
inline PassCounts reflect(const LinkPass& pass, const Series& series) {
  using Link = QuaternionOf<V>;
  const auto mirror = [](const Link& link, const Link* staples, const Link& /*drawn*/) {
    const Link sum = (staples[0] + staples[1]) + (staples[2] + staples[3]) + (staples[4] + staples[5]);
    return mirrored(link, sum, half_trace(sum, sum) + Precision<V>::kTiny);
  };
  return metropolis_pass<V, 1>(
      pass, series, [](WordsOf<V> /*word*/) { return Link{}; }, mirror);
}

template <class V>
inline void copy_lanes(void* links, int mu, const LaneCopy* copies, std::int64_t count) {
  using Link = QuaternionOf<V>;
  constexpr auto kAllTaken = static_cast<std::uint32_t>(0x88888888U >> 4 * (kMostLanes - kLanesOf<V>));
  Link* first = static_cast<Link*>(links) + mu;
  for (const LaneCopy* copy = copies; copy != copies + count; ++copy) {
    const WordsOf<V> sources = (WordsOf<V>{} + copy->sources) >> (lane_numbers<V>() << 2);
    const WordsOf<V> lanes = sources & (LaneCopy::kTaken - 1);
    const Link& from = first[std::int64_t{4} * copy->from];
    const Link moved{permuted(from.w, lanes), permuted(from.x, lanes), permuted(from.y, lanes),
                     permuted(from.z, lanes)};
    Link& to = first[std::int64_t{4} * copy->to];
    to = (copy->sources & kAllTaken) == kAllTaken ? moved : select<V>((sources & LaneCopy::kTaken) != 0, moved, to);
  }
}

template <class V>
inline void gather(const LinkPass& pass, double beta, double* links) {
  const auto write = [&](std::int64_t number, int part, const QuaternionOf<V>& link, Real factor) {
    const QuaternionOf<Real> wide =
        QuaternionOf<Real>{widened(link.w, part), widened(link.x, part), widened(link.y, part), widened(link.z, part)} *
        factor;
    for (int lane = 0; lane < kLanes; ++lane) {
      if ((pass.packets[number].own_lanes >> (part * kLanes + lane) & 1) == 0) continue;
      double* to = links + std::int64_t{4} * pass.numbers[(number * kPartsOf<V> + part) * kLanes + lane];
      to[0] = wide.w[lane];
      to[1] = wide.x[lane];
      to[2] = wide.y[lane];
      to[3] = wide.z[lane];
    }
  };
  for_each_batch<V>(pass, [&](const std::int64_t* numbers, int count) {
    StapleSums<V> staples(pass, numbers, beta > 0 ? count : 0);
    if (beta > 0) staples.find_factors(count, beta);
    for (int k = 0; k < count; ++k) {
      for (int part = 0; part < kPartsOf<V>; ++part) {
        write(numbers[k], part, beta > 0 ? staples.sums[k] : Packet<V>(pass, numbers[k]).link(pass.mu),
              beta > 0 ? staples.factors[k * kPartsOf<V> + part] : splat(1));
      }
    }
  });
}

inline void add_pairs(const double* __restrict first, const double* __restrict second, std::int64_t count,
                      double* __restrict sums) {
  for (; count > 0; --count, first += 4, second += 4, sums += 16) {
    for (int k = 0; k < 16; ++k) sums[k] += first[k / 4] * second[k % 4];
  }
}

struct LaneSums {
  Word plain, spin, plaquette, log_weight_slope, plaquette_slope;
  Word distribution[kMaxDistribution];
};

/// Every effective observable is a sum over n of the six plaquettes' chi_n / w. Returns the negative weights.
template <class V>
DUALYM_INLINE int add_site(const Packet<V>& packet, int part, const Real* traces, const Series& series, int entries,
                           double scale, LaneSums& sums) {
  Real shares[6];  // chi_n / w
  Real previous[6]{};
  plaquette_weights(traces, series, shares);
  int negative = 0;
  for (Real& share : shares) {
    negative += packet.count(lane_bits(share < 0) << part * kLanes);
    share = scale / share;
  }
  const auto total = [](const Real* x) { return (x[0] + x[1]) + (x[2] + x[3]) + (x[4] + x[5]); };
  Real twice_spin{};
  Real spin{};
  Real plaquette{};
  recur(
      0, 1, series.terms, shares, previous, [&](int n, const Real* now, Real* other) __attribute__((always_inline)) {
        const Real sum = total(now);
        const Real share = series.a[n] * sum;
        if (n < entries) packet.add(share, part, sums.distribution[n]);
        spin = fused(twice_spin, share, spin);
        twice_spin += 1;
        plaquette = fused(splat(series.plaquette[n]), sum, plaquette);
        for (int p = 0; p < 6; ++p) other[p] = fused(traces[p], now[p], -other[p]);
      });
  packet.add(total(traces) * (0.5 * scale), part, sums.plain);
  packet.add(0.5 * spin, part, sums.spin);
  packet.add(plaquette, part, sums.plaquette);
  return negative;
}

template <class V>
DUALYM_INLINE void add_slopes(const Packet<V>& packet, int part, const Real* traces, const Series& series, double scale,
                              LaneSums& sums) {
  Real weights[6];
  Real numerators[6];
  Real weight_slopes[6];
  Real numerator_slopes[6];
  plaquette_weights(traces, series, weights);
  plaquette_weights(traces, {series.plaquette, nullptr, series.terms}, numerators);
  plaquette_weights(traces, {series.a_slope, nullptr, series.terms}, weight_slopes);
  plaquette_weights(traces, {series.plaquette_slope, nullptr, series.terms}, numerator_slopes);
  Real of_log_weight{};
  Real of_plaquette{};
  for (int p = 0; p < 6; ++p) {
    const Real inverse = 1 / weights[p];
    of_log_weight += weight_slopes[p] * inverse;
    of_plaquette += (numerator_slopes[p] - numerators[p] * weight_slopes[p] * inverse) * inverse;
  }
  packet.add(of_log_weight * scale, part, sums.log_weight_slope);
  packet.add(of_plaquette * (scale / kSlopeHeadroom), part, sums.plaquette_slope);
}

template <class V>
inline void measure_plaquettes(const LinkPass& pass, const Series& series, int entries, double scale,
                               PlaquetteSums& sums) {
  LaneSums lanes{};
  for (std::int64_t number = 0; number < pass.count; ++number) {
    const Packet<V> packet(pass, number);
    V halves[6];
    for (int mu = 0, plane = 0; mu < 3; ++mu) {
      for (int nu = mu + 1; nu < 4; ++nu) halves[plane++] = half_trace(packet.link(mu), packet.upper_staple(mu, nu));
    }
    for (int part = 0; part < kPartsOf<V>; ++part) {
      Real traces[6];
      for (int plane = 0; plane < 6; ++plane) traces[plane] = 2 * widened(halves[plane], part);
      sums.negative += add_site(packet, part, traces, series, entries, scale, lanes);
      if (series.a_slope != nullptr) add_slopes(packet, part, traces, series, scale, lanes);
    }
  }
  sums.plain += total_of(lanes.plain);
  sums.log_weight_slope += total_of(lanes.log_weight_slope);
  sums.plaquette_slope += total_of(lanes.plaquette_slope);
  sums.spin += total_of(lanes.spin);
  sums.plaquette += total_of(lanes.plaquette);
  for (int n = 0; n < entries; ++n) sums.distribution[n] += total_of(lanes.distribution[n]);
}

template <class V>
constexpr LinkKernels kKernelsOf{kLanesOf<V>,   heat_bath<V>, overrelax<V>,          metropolis<V>, reflect<V>,
                                 copy_lanes<V>, gather<V>,    measure_plaquettes<V>, add_pairs};

}  // namespace

const LinkArithmetics& LinkArithmetics::of(Lanes<kLanes>) {
  static constexpr LinkArithmetics kTable{kKernelsOf<Real>, kKernelsOf<Floats>};
  return kTable;
}

}  // namespace dualym::euclidean
// NOLINTEND(modernize-avoid-c-arrays)
