#include "dualym/hamiltonian/samplers/spectrum/dispersion.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <string>

#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/samplers/spectrum/bounds.hpp"
#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"
#include "dualym/hamiltonian/samplers/spectrum/slowest_wave.hpp"
#include "dualym/hamiltonian/samplers/spectrum/wave_correlators.hpp"
#include "dualym/hamiltonian/samplers/spectrum/winding_pairs.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kUnreachedStates{
    "faint-states",
    "a short period or a level of q gives low states that the plaquettes hardly reach, so "
    "spectral_gap and the dispersion are only upper bounds"};
constexpr Wording kRoundTheCircle{
    "excited-states",
    "the projection is so short that the correlators come round its circle, which may lower "
    "spectral_gap by {bias:.2g}"};

/// In half spans.
constexpr int kStartOfTheResult = 4;

/// Over the span that starts at a lag.
Formula rate_from(int lag, const Formula& correlator, double span) {
  return log(correlator[lag] / correlator[lag + 2]) / span;
}

/// By lag, row and column.
Formula connected_matrices(int star, int operators) {
  const int width = Channels::kLags * operators * operators;
  Formula products = Formula::mean(kVacuum, WaveCorrelators::kProducts).slice(star * width, width);
  if (star > 0) return products;
  std::vector<int> rows;
  std::vector<int> columns;
  for (int entry = 0; entry < width; ++entry) {
    rows.push_back(entry / operators % operators);
    columns.push_back(entry % operators);
  }
  const Formula means = Formula::mean(kVacuum, WaveCorrelators::kMeans);
  return products - means.take(rows) * means.take(columns);
}

/// By lag, that of the star's slowest mixture of operators.
Formula define_correlator(int star, int operators, FormulaSheet& sheet) {
  const std::string prefix = fmt::format("wave_{}_", star);
  const Formula all = sheet.define(prefix + "matrices", connected_matrices(star, operators));
  const auto at = [&](int lag) { return all.slice(lag * operators * operators, operators * operators); };
  const Formula weights = define_slowest_mixture(prefix, at(0), at(2), operators, sheet);
  std::vector<Formula> values;
  values.reserve(Channels::kLags);
  for (int lag = 0; lag < Channels::kLags; ++lag) values.push_back(sum(weights * at(lag)));
  return sheet.define(prefix + "correlator", Formula::list(values));
}

/// That of the star whose first rate is the least. To choose by the last rates would pick their noise.
Formula lowest_correlator(const std::vector<Formula>& correlators, FormulaSheet& sheet) {
  std::vector<Formula> merits;
  merits.reserve(correlators.size());
  for (const Formula& correlator : correlators) merits.push_back(correlator[2] / correlator[0]);
  const std::vector<Formula> shares = define_shares_of_the_best(merits, sheet);
  return sheet.define("wave_lowest", std::inner_product(shares.begin(), shares.end(), correlators.begin(), Formula(0)));
}

/// Round a period of 3, two strings come down to the lowest wave at these couplings, as diagonalization shows.
bool has_unreached_states(const Model& model, const Setting& setting) {
  constexpr double kOfSquares = 0.69;
  constexpr double kOfOtherLattices = 0.9;
  const auto has_the_period = [&](int period) { return std::ranges::count(periods_of(model).extents, period) > 0; };
  const bool is_weak = setting.usual_g2() < (model.geometry == Geometry::kSquare ? kOfSquares : kOfOtherLattices);
  return model.is_deformed() || has_the_period(2) || (has_the_period(3) && is_weak);
}

/// Estimates what higher states add to the results of one point.
class Excess {
 public:
  Excess(const Model& model, const Point& point)
      : setting_(model.at(point.couplings)), span_(Channels::span(model, setting_)), least_(point[kSpectralGap].mean) {}

  /// From the fall of the rate over one span, which began so many spans before the result's.
  [[nodiscard]] double after(double fall, double spans, double level) const {
    const double ratio = rounded_exp(-span_ * distance_to_the_next(level));
    return fall * rounded_pow(ratio, spans) / (1 - ratio);
  }

 private:
  /// At the cut-off 1/2, the operators take care of all under a pair. Higher spins have many more states.
  [[nodiscard]] double distance_to_the_next(double level) const {
    constexpr double kLeastShare = 0.3;
    return std::max(kLeastShare * level, setting_.top == 1 ? 2 * least_ - level : 0);
  }

  Setting setting_;
  double span_;
  double least_;
};

// The first fall is mostly that of states that are soon gone, so the one result that warns is judged by a later one.
bool warn_of_higher_states(const Excess& excess, Point& point) {
  constexpr double kSpansBefore = 1.5;
  const auto [level, sigma] = std::pair{point[kSpectralGap].mean, point[kSpectralGap].sigma};
  const Estimate& fall = point[kLaterFall];
  if (!(excess.after(fall.mean - fall.sigma, kSpansBefore, level) > sigma)) return false;
  warn_of_a_high_gap(excess.after(fall.mean, kSpansBefore, level), point);
  return true;
}

bool warn_of_the_circle(const Model& model, Point& point) {
  const Setting setting = model.at(point.couplings);
  const double span = Channels::span(model, setting);
  const double time = EnsemblePlan::parse(point.vacuum().definition).time;
  const Estimate& gap = point[kSpectralGap];
  const double guess = std::max(gap.mean, 0.0);
  const double bias =
      2 * std::max(guess, 1 / time) * rounded_exp(-guess * std::max(0.0, time - (kStartOfTheResult + 1) * span));
  if (!(bias > gap.sigma)) return false;
  const double longer = tidy_time(std::max(2 * time, time_for_the_dispersion(model, setting)));
  point.findings.push_back(
      {.kind = kRoundTheCircle, .fields = {{"bias", bias}}, .instead = {{"projection", fmt::to_string(longer)}}});
  return true;
}

}  // namespace

void define_dispersion(const Model& model, const Setting& setting, FormulaSheet& sheet) {
  const std::vector<Momentum> listed = listed_momenta(model);
  if (!setting.is_ground_state()) {
    for (const char* name : {kDispersion, kIsABound, kFirstFalls})
      sheet.define(name, Formula::undefined(listed.size()));
    for (const char* name : {kSpectralGap, kLaterFall}) sheet.define(name, kUndefined);
    return;
  }
  define_marks(model, sheet);
  const Channels channels(model);
  const double span = Channels::span(model, setting);
  std::vector<Formula> correlators;
  correlators.reserve(channels.stars.size());
  for (int star = 0; star < std::ssize(channels.stars); ++star)
    correlators.push_back(define_correlator(star, channels.operators(), sheet));
  std::vector<Formula> levels;
  std::vector<Formula> falls;
  for (const Momentum& momentum : listed) {
    const Formula& correlator = correlators[channels.star_of(momentum)];
    levels.push_back(rate_from(kStartOfTheResult, correlator, span));
    falls.push_back(rate_from(0, correlator, span) - rate_from(2, correlator, span));
  }
  sheet.define(kDispersion, Formula::list(levels));
  sheet.define(kFirstFalls, Formula::list(falls));
  const Formula lowest = lowest_correlator(correlators, sheet);
  sheet.define(kSpectralGap, rate_from(kStartOfTheResult, lowest, span));
  sheet.define(kLaterFall, rate_from(1, lowest, span) - rate_from(3, lowest, span));
}

double time_for_the_dispersion(const Model& model, const Setting& setting) {
  constexpr double kSpans = 24;
  return tidy_time(kSpans * Channels::span(model, setting));
}

void check_dispersion(const Model& model, Point& point) {
  if (std::isnan(point[kSpectralGap].mean)) return;
  const Excess excess(model, point);
  const Setting setting = model.at(point.couplings);
  const bool has_unreached = has_unreached_states(model, setting);
  if (has_unreached) {
    point.findings.push_back({kUnreachedStates});
  } else {
    warn_of_winding_strings(model, point[kSpectralGap].mean, point);
  }
  const bool gap_is_a_bound = warn_of_the_circle(model, point) || warn_of_higher_states(excess, point);
  mark_the_bounds({.excess = [&](double fall, double level) { return excess.after(fall, 2, level); },
                   .least_unreached = has_unreached ? -kInfinity : guessed_winding_pair(model, setting),
                   .gap_is_a_bound = gap_is_a_bound},
                  point);
}

}  // namespace dualym::hamiltonian
