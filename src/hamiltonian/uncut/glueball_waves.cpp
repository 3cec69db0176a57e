#include "dualym/hamiltonian/uncut/glueball_waves.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "dualym/hamiltonian/samplers/spectrum/bounds.hpp"
#include "dualym/hamiltonian/samplers/spectrum/slowest_wave.hpp"
#include "dualym/hamiltonian/samplers/spectrum/winding_pairs.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

GlueballLags lags_of(const MomentumStar& star, const Model& model, const Setting& setting, const StepPlan& plan) {
  return {guessed_wave(model, setting, star.front()), plan};
}

}  // namespace

Observable GlueballWaves::observable(const Model& model) {
  return moment(kMatrices, "the connected correlators of waves of smeared plaquettes",
                Waves::axes(model, GlueballLags::kCount));
}

// It takes half of the slices, and smears between two copies of them.
double GlueballWaves::memory_bytes(const Model& model) {
  constexpr double kForAPlaquette = Channels::kFields * Waves::kBytes * kWalkers;
  return kForAPlaquette * model.lattice().plaquette_count() / 2 +
         static_cast<double>(sizeof(WalkerMatrices)) * model.lattice().link_count();
}

GlueballWaves::GlueballWaves(const PathKernels& kernels, const PathWeight& weight, const Model& model,
                             const Setting& setting, const StepPlan& plan)
    : kernels_(kernels),
      weight_(weight),
      smearing_steps_(SmearedSlices::steps_for_a_glueball(model, setting)),
      middle_(kernels, weight, middle_half(plan)),
      waves_(model) {
  for (const MomentumStar& star : waves_.channels().stars) lags_.push_back(lags_of(star, model, setting, plan));
}

// The walkers are independent. So their deviations from their own mean give a connected correlator with no bias.
void GlueballWaves::take_the_traces(std::size_t field) {
  const double scale = std::sqrt(kWalkers / (kWalkers - 1.0));
  std::vector<WalkerNumbers> traces(weight_.lattice.plaquette_count());
  for (std::int64_t slice = 0; slice < middle_.field().slices; ++slice) {
    kernels_.sum_plaquettes(weight_.tables(), middle_.field(), {slice, slice + 1}, traces.data());
    for (int plaquette = 0; plaquette < weight_.lattice.plaquette_count(); ++plaquette) {
      const std::span own(traces[plaquette].of);
      const double mean = std::accumulate(own.begin(), own.end(), 0.0) / kWalkers;
      std::ranges::transform(own, waves_.history(plaquette, field).subspan(slice * kWalkers).begin(),
                             [&](double trace) { return scale * (trace - mean); });
    }
  }
}

void GlueballWaves::measure(const Paths& paths, std::span<double> matrices) {
  middle_.take(paths);
  const std::size_t length = middle_.field().slices * kWalkers;
  waves_.begin(length);
  for (int field = 0; field < Channels::kFields; ++field) {
    middle_.smear(field * smearing_steps_);
    take_the_traces(field);
  }
  waves_.transform();
  const std::size_t width = matrices.size() / lags_.size();
  for (std::size_t star = 0; star < lags_.size(); ++star) {
    std::array<std::size_t, GlueballLags::kCount> lags{};
    std::ranges::transform(lags_[star].slices, lags.begin(), [](std::int64_t slices) { return slices * kWalkers; });
    waves_.correlate(star, lags, length - lags.back(), matrices.subspan(star * width, width));
  }
}

GlueballWaveFormulas::GlueballWaveFormulas(const Model& model, const Setting& setting, const StepPlan& finest,
                                           FormulaSheet& sheet)
    : model_(model), setting_(setting), sheet_(sheet), channels_(model) {
  for (std::size_t star = 0; star < channels_.stars.size(); ++star) {
    weights_.push_back(define_slowest_mixture(fmt::format("wave_{}_", star), matrix(kVacuum, star, 0),
                                              matrix(kVacuum, star, GlueballLags::kAfterASpan), channels_.operators(),
                                              sheet));
  }
  std::vector<Formula> merits;
  for (std::size_t star = 0; star < channels_.stars.size(); ++star)
    merits.push_back(rate(kVacuum, finest, star, 0) / -guessed_glueball(model, setting));
  shares_of_the_lowest_ = define_shares_of_the_best(merits, sheet);
  define_marks(model, sheet);
  sheet.define(kFirstFalls, rates_at_the_momenta(kVacuum, finest, 0) - rates_at_the_momenta(kVacuum, finest, 1));
  sheet.define(kLaterFall, lowest_rate(kVacuum, finest, 0) - lowest_rate(kVacuum, finest, 1));
}

Formula GlueballWaveFormulas::matrix(const std::string& ensemble, std::size_t star, int lag) const {
  const int entries = channels_.operators() * channels_.operators();
  return Formula::mean(ensemble, GlueballWaves::kMatrices)
      .slice((static_cast<int>(star) * GlueballLags::kCount + lag) * entries, entries);
}

const std::vector<Formula>& GlueballWaveFormulas::correlators(const std::string& ensemble) {
  std::vector<Formula>& own = correlators_[ensemble];
  for (std::size_t star = own.size(); star < weights_.size(); ++star) {
    std::vector<Formula> values;
    values.reserve(GlueballLags::kCount);
    for (int lag = 0; lag < GlueballLags::kCount; ++lag)
      values.push_back(sum(weights_[star] * matrix(ensemble, star, lag)));
    own.push_back(
        sheet_.define(fmt::format("wave_{}_correlator_{}", star, correlators_.size()), Formula::list(values)));
  }
  return own;
}

Formula GlueballWaveFormulas::rate(const std::string& ensemble, const StepPlan& plan, std::size_t star, int span) {
  return sum(lags_of(channels_.stars[star], model_, setting_, plan).factors_of_the_rate(span) *
             log(correlators(ensemble)[star]));
}

Formula GlueballWaveFormulas::rates_at_the_momenta(const std::string& ensemble, const StepPlan& plan, int span) {
  std::vector<Formula> rates;
  for (const Momentum& momentum : listed_momenta(model_))
    rates.push_back(rate(ensemble, plan, channels_.star_of(momentum), span));
  return Formula::list(rates);
}

// The correlators are mixed before their logarithm is taken, as that of another star may be lost in noise.
Formula GlueballWaveFormulas::lowest_rate(const std::string& ensemble, const StepPlan& plan, int span) {
  Formula factors = 0;
  Formula correlator = 0;
  for (std::size_t star = 0; star < channels_.stars.size(); ++star) {
    const Formula& share = shares_of_the_lowest_[star];
    factors = factors + share * lags_of(channels_.stars[star], model_, setting_, plan).factors_of_the_rate(span);
    correlator = correlator + share * correlators(ensemble)[star];
  }
  return sum(factors * log(correlator));
}

Formula GlueballWaveFormulas::dispersion(const std::string& ensemble, const StepPlan& plan) {
  return rates_at_the_momenta(ensemble, plan, 1);
}

Formula GlueballWaveFormulas::spectral_gap(const std::string& ensemble, const StepPlan& plan) {
  return lowest_rate(ensemble, plan, 1);
}

void check_glueball_waves(const Model& model, Point& point) {
  const Estimate gap = point[kSpectralGap];
  if (std::isnan(gap.mean)) return;
  warn_of_winding_strings(model, gap.mean, point);
  const double bias = kFallsToCome * point[kLaterFall].mean;
  if (bias > gap.sigma) warn_of_a_high_gap(bias, point);
  mark_the_bounds({.excess = [](double fall, double /*level*/) { return kFallsToCome * fall; },
                   .least_unreached = guessed_winding_pair(model, model.at(point.couplings)),
                   .gap_is_a_bound = bias > gap.sigma},
                  point);
}

}  // namespace dualym::hamiltonian
