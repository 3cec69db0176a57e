// Kernels of the conventional side: the link updates and the plaquette measurement.
#include "dualym/gauge/staples.hpp"

namespace dualym {
namespace {

/// Keeps a staple sum that vanishes exactly from dividing by zero.
constexpr double kTiny = 1e-150;

/// Draws t with density sqrt(1 - t^2) exp(alpha t). Each lane takes its first success, whatever the other lanes do.
DUALYM_INLINE Real draw_half_trace(Real alpha, const Stream& stream, Word places) {
  const Mask weak = alpha < 2;  // where Creutz's method accepts about as often as Kennedy and Pendleton's, or more
  Real result{};
  Mask open = ~Mask{};
  for (std::uint32_t draw = 1; lane_bits(open) != 0; ++draw) {
    const RandomWords random = philox_lanes(stream, places, draw);
    const Real first = uniform_lanes(random.a);
    const Real test = uniform_lanes(random.d);
    Real t{};
    Mask accepted{};
    if (lane_bits(open & ~weak) != 0) {  // Kennedy and Pendleton, Phys. Lett. B 156 (1985) 393
      const Real cosine = angle_of(uniform_lanes(random.c)).cosine;
      const Real delta = -(logarithm(first) + cosine * cosine * logarithm(uniform_lanes(random.b))) / alpha;
      t = 1 - delta;
      accepted = test * test <= 1 - 0.5 * delta;
    }
    if (lane_bits(open & weak) != 0) {  // Creutz, Phys. Rev. D 21 (1980) 2308
      const Real least = exponential(-2 * (weak ? alpha : splat(1)));
      const Real tilted = 1 + logarithm(least + (1 - least) * first) / alpha;
      t = weak ? (alpha < 1e-8 ? 2 * first - 1 : tilted) : t;  // that form cancels badly where the tilt is negligible
      accepted = weak ? test * test <= 1 - t * t : accepted;
    }
    result = (open & accepted) ? t : result;
    open &= ~accepted;
  }
  return result;
}

/// A link's mean given its staple sum S is S times this: I_2(x) / (|S| I_1(x)), with x = beta |S|. It comes from
/// Miller's recurrence for y_n = n! I_n(x) / (x / 2)^n, started where the error has died away to rounding.
DUALYM_INLINE Real mean_link_factor(Real squared_length, double beta) {
  const Real quarter_square = (0.25 * beta * beta) * squared_length;
  Real later{};
  Real y = splat(1);
  for (int n = 6 + static_cast<int>(__builtin_sqrt(36 * 6 * beta)); n >= 1; --n) {
    const Real earlier = y + (quarter_square * (1.0 / ((n + 1) * (n + 2)))) * later;
    later = y;
    y = earlier;
  }
  return (0.25 * beta) * later / y;
}

inline void mean_links(const LinkPass& pass, double beta, double* means) {
  for (std::int64_t first = 0; first < pass.count; first += kLanes) {
    const SiteLanes sites(pass, first);
    const Quaternion sum = Staples(sites, pass.mu).sum();
    sites.write(sum * mean_link_factor(dot(sum, sum), beta), means, 4);
  }
}

inline void add_pairs(const double* __restrict first, const double* __restrict second, std::int64_t count,
                      double* __restrict sums) {
  for (; count > 0; --count, first += 4, second += 4, sums += 16) {
    for (int k = 0; k < 16; ++k) sums[k] += first[k / 4] * second[k % 4];
  }
}

inline std::int64_t heat_bath(const LinkPass& pass, double beta, double scale) {
  std::int64_t plaquettes = 0;
  for (std::int64_t first = 0; first < pass.count; first += kLanes) {
    const SiteLanes sites(pass, first);
    Quaternion sum = Staples(sites, pass.mu).sum();
    sum.w += kTiny;
    const Real length = square_root(dot(sum, sum));
    if (scale > 0) sites.add(dot(sum, sum) * mean_link_factor(dot(sum, sum), beta) * scale, plaquettes);
    const Word places = sites.places();
    const RandomWords random = philox_lanes(pass.stream, places, 0);
    const Real height = 2 * uniform_lanes(random.a) - 1;
    const Angle azimuth = angle_of(uniform_lanes(random.b));
    const Real t = draw_half_trace(beta * length, pass.stream, places);
    const Real radius = square_root(1 - t * t);
    const Real ring = radius * square_root(1 - height * height);
    sites.store(pass.mu,
                Quaternion{t, ring * azimuth.cosine, ring * azimuth.sine, radius * height} * (sum * (1 / length)));
  }
  return plaquettes;
}

/// The mirror image of a link about the axis of its staple sum: its own inverse, and it keeps the Haar measure.
DUALYM_INLINE Quaternion mirrored(const Quaternion& link, const Quaternion& sum) {
  return sum * (2 * dot(link, sum) / (dot(sum, sum) + kTiny)) + link * splat(-1);
}

inline void overrelax(const LinkPass& pass) {
  for (std::int64_t first = 0; first < pass.count; first += kLanes) {
    const SiteLanes sites(pass, first);
    sites.store(pass.mu, mirrored(sites.link(pass.mu), Staples(sites, pass.mu).sum()));
  }
}

/// |w| multiplied over a link's six plaquettes, each by Clenshaw's recurrence.
DUALYM_INLINE Real link_weight(const Quaternion& link, const Staples& staples, const Series& series) {
  Real product = splat(1);
  for (const Quaternion& path : staples.paths) {
    const Real trace = 2 * dot(link, path);
    Real later{};
    Real sum = splat(series.a[series.terms - 1]);
    for (int n = series.terms - 2; n >= 0; --n) {
      const Real next = trace * sum + (series.a[n] - later);
      later = sum;
      sum = next;
    }
    product *= sum;
  }
  return absolute(product);
}

/// Runs `hits` Metropolis tests on each link. propose(link, staples, random) must be symmetric and leave random.d.
template <class Propose>
DUALYM_INLINE std::int64_t metropolis_pass(const LinkPass& pass, const Series& series, int hits, Propose propose) {
  std::int64_t accepted = 0;
  for (std::int64_t first = 0; first < pass.count; first += kLanes) {
    const SiteLanes sites(pass, first);
    const Staples staples(sites, pass.mu);
    const Word places = sites.places();
    Quaternion link = sites.link(pass.mu);
    Real weight = link_weight(link, staples, series);
    for (int hit = 0; hit < hits; ++hit) {
      const RandomWords random = philox_lanes(pass.stream, places, hit);
      const Quaternion trial = propose(link, staples, random);
      const Real trial_weight = link_weight(trial, staples, series);
      const Mask accept = uniform_lanes(random.d) * weight < trial_weight;
      link = select(accept, trial, link);
      weight = accept ? trial_weight : weight;
      accepted += sites.count(accept);
    }
    sites.store(pass.mu, link);
  }
  return accepted;
}

inline std::int64_t metropolis(const LinkPass& pass, const Series& series, double step) {
  const auto propose = [&](const Quaternion& link, const Staples& /*staples*/, const RandomWords& random) {
    const auto component = [&](Word word) { return (2 * uniform_lanes(word) - 1) * step; };
    const Quaternion kick{splat(1), component(random.a), component(random.b), component(random.c)};
    return kick * (1 / square_root(dot(kick, kick))) * link;  // a kick and its inverse are equally likely
  };
  return metropolis_pass(pass, series, kMetropolisHits, propose);
}

inline std::int64_t reflect(const LinkPass& pass, const Series& series) {
  return metropolis_pass(pass, series, 1, [](const Quaternion& link, const Staples& staples, const RandomWords&) {
    return mirrored(link, staples.sum());
  });
}

// NOLINTBEGIN(modernize-avoid-c-arrays)
inline void measure_plaquettes(const LinkPass& pass, const Series& series, int entries, double scale,
                               PlaquetteSums& sums) {
  for (std::int64_t first = 0; first < pass.count; first += kLanes) {
    const SiteLanes sites(pass, first);
    Real traces[6];
    for (int mu = 0, plane = 0; mu < 3; ++mu) {
      for (int nu = mu + 1; nu < 4; ++nu) traces[plane++] = 2 * dot(sites.link(mu), sites.upper_staple(mu, nu));
    }
    Real plain{};
    Real spin{};
    Real plaquette{};
    Real distribution[kMaxDistribution]{};
    for (const Real& trace : traces) {
      Real terms[kMaxDistribution];
      Real character = splat(1);
      Real previous{};
      Real weight{};
      Real spin_weight{};
      Real plaquette_weight{};
      for (int n = 0; n < series.terms; ++n) {
        const Real term = series.a[n] * character;
        if (n < entries) terms[n] = term;
        weight += term;
        spin_weight += 0.5 * n * term;
        plaquette_weight += series.plaquette[n] * character;
        const Real next = trace * character - previous;
        previous = character;
        character = next;
      }
      const Real inverse = 1 / weight;
      sums.negative += sites.count(weight < 0);
      plain += 0.5 * trace;
      spin += spin_weight * inverse;
      plaquette += plaquette_weight * inverse;
      for (int n = 0; n < entries && n < series.terms; ++n) distribution[n] += terms[n] * inverse;
    }
    const auto add = [&](std::int64_t& sum, Real value) { sites.add(value * scale, sum); };
    add(sums.plain, plain);
    add(sums.spin, spin);
    add(sums.plaquette, plaquette);
    for (int n = 0; n < entries; ++n) add(sums.distribution[n], distribution[n]);
  }
}
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace

const LinkKernels& LinkKernels::of(Lanes<kLanes>) {
  static constexpr LinkKernels kTable{dualym::heat_bath,         dualym::mean_links, dualym::add_pairs,
                                      dualym::overrelax,         dualym::metropolis, dualym::reflect,
                                      dualym::measure_plaquettes};
  return kTable;
}

}  // namespace dualym
