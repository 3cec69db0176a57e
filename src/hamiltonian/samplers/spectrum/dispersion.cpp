#include "dualym/hamiltonian/samplers/spectrum/dispersion.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"
#include "dualym/hamiltonian/samplers/spectrum/wave_correlators.hpp"
#include "dualym/hamiltonian/space/observables.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr const char* kIsABound = "dispersion_is_bound";
constexpr const char* kFirstFalls = "dispersion_fall";
constexpr const char* kLaterFall = "spectral_gap_fall";

constexpr Wording kHigherStates{
    "excited-states", "higher states may raise spectral_gap by {bias:.2g}, which is over its sigma of {sigma:.2g}"};
constexpr Wording kLowerElsewhere{
    "excited-states",
    "the level at the momentum {momentum} may lie under spectral_gap, which is so only an upper bound"};
constexpr Wording kUnreachedStates{
    "faint-states",
    "a period of 2 or a level of q gives low states that the plaquettes hardly reach, so "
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

/// The correlator of one star's slowest mixture of operators.
class StarWriter {
 public:
  StarWriter(int operators, std::size_t star, FormulaSheet& sheet) : size_(operators), star_(star), sheet_(sheet) {}

  /// By lag. It starts at about 1.
  Formula correlator() {
    const Formula all = define("matrices", connected_matrices());
    const auto at = [&](int lag) { return all.take(counting(lag * size_ * size_, size_ * size_)); };
    const Formula first = define("first", at(0));
    const Formula mixture =
        define("mixture", eigenvector(real_form(define("second", at(2))), real_form(first) + ridge(first)));
    const Formula weights = define("weights", weights_of(mixture));
    std::vector<Formula> values;
    values.reserve(Channels::kLags);
    for (int lag = 0; lag < Channels::kLags; ++lag) values.push_back(sum(weights * at(lag)));
    return define("correlator", Formula::list(values));
  }

 private:
  static std::vector<int> counting(int first, int count) {
    std::vector<int> entries(count);
    std::iota(entries.begin(), entries.end(), first);
    return entries;
  }

  /// entry(row, column) for each of a square matrix.
  template <class Entry>
  static auto by_row_and_column(int size, Entry entry) {
    std::vector<decltype(entry(0, 0))> entries;
    entries.reserve(static_cast<std::size_t>(size) * size);
    for (int k = 0; k < size * size; ++k) entries.push_back(entry(k / size, k % size));
    return entries;
  }

  Formula define(const char* name, const Formula& formula) {
    return sheet_.define(fmt::format("wave_{}_{}", star_, name), formula);
  }

  [[nodiscard]] Formula connected_matrices() const {
    const int width = Channels::kLags * size_ * size_;
    Formula products =
        Formula::mean(kVacuum, WaveCorrelators::kProducts).take(counting(static_cast<int>(star_) * width, width));
    if (star_ > 0) return products;
    std::vector<int> rows = counting(0, width);
    std::vector<int> columns = rows;
    for (int& row : rows) row = row / size_ % size_;
    for (int& column : columns) column %= size_;
    const Formula means = Formula::mean(kVacuum, WaveCorrelators::kMeans);
    return products - means.take(rows) * means.take(columns);
  }

  /// The Hermitian S + i A is stored as S + A. On real and imaginary parts it acts as the rows (S, -A) and (A, S).
  [[nodiscard]] Formula real_form(const Formula& stored) const {
    const auto taken = [&](bool transposed) {
      return stored.take(by_row_and_column(2 * size_, [&](int row, int column) {
        const bool is_swapped = transposed != (row < size_ && column >= size_);
        return is_swapped ? column % size_ * size_ + row % size_ : row % size_ * size_ + column % size_;
      }));
    };
    const auto sign = [&](int row, int column) { return Formula(row / size_ == column / size_ ? 1 : -1); };
    return (taken(false) + Formula::list(by_row_and_column(2 * size_, sign)) * taken(true)) / 2;
  }

  /// At some momenta an operator vanishes, and at strong coupling all are nearly proportional.
  [[nodiscard]] Formula ridge(const Formula& first) const {
    constexpr double kShareOfTheTrace = 1e-4;
    std::vector<int> diagonal = counting(0, size_);
    for (int& entry : diagonal) entry *= size_ + 1;
    const auto unit = [](int row, int column) { return Formula(row == column ? kShareOfTheTrace : 0); };
    return sum(first.take(diagonal)) * Formula::list(by_row_and_column(2 * size_, unit));
  }

  /// Their sum with a stored matrix is its mean in the mixture x + i y.
  [[nodiscard]] Formula weights_of(const Formula& mixture) const {
    const auto part = [&](int first, bool of_the_row) {
      return mixture.take(
          by_row_and_column(size_, [&](int row, int column) { return first + (of_the_row ? row : column); }));
    };
    const Formula x_row = part(0, true);
    const Formula y_row = part(size_, true);
    return (x_row + y_row) * part(0, false) + (y_row - x_row) * part(size_, false);
  }

  int size_;
  std::size_t star_;
  FormulaSheet& sheet_;
};

/// That of the star whose first rate is the least. To choose by the last rates would pick their noise. The formulas
/// have no comparison, so this is a mean with steep weights.
Formula lowest_correlator(const std::vector<Formula>& correlators, FormulaSheet& sheet) {
  constexpr double kSteepness = 1e5;
  const auto merit = [&](const Formula& correlator) { return kSteepness * correlator[2] / correlator[0]; };
  Formula all = merit(correlators.front());
  for (std::size_t star = 1; star < correlators.size(); ++star) all = log_add(all, merit(correlators[star]));
  all = sheet.define("wave_merit", all);
  Formula mean = 0;
  for (const Formula& correlator : correlators) mean = mean + exp(merit(correlator) - all) * correlator;
  return sheet.define("wave_lowest", mean);
}

bool has_unreached_states(const Model& model) {
  return model.is_deformed() || std::ranges::count(periods_of(model).extents, 2) > 0;
}

/// Estimates what higher states add to the results of one point.
class Excess {
 public:
  Excess(const Model& model, const Point& point)
      : setting_(model.at(point.couplings)), span_(Channels::span(model, setting_)), least_(point[kSpectralGap].mean) {}

  /// The lowest pair of excitations may have any momentum, and no plaquette's wave reaches it well.
  [[nodiscard]] bool is_above_a_pair(double level) const { return level > 2 * least_; }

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
  point.findings.push_back({kHigherStates, {{"bias", excess.after(fall.mean, kSpansBefore, level)}, {"sigma", sigma}}});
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

void warn_of_a_lower_entry(const Excess& excess, Point& point) {
  constexpr double kSure = 3;
  const Result& result = *point.find(kDispersion);
  const Estimate& gap = point[kSpectralGap];
  for (std::size_t entry = 0; entry < result.values.size(); ++entry) {
    const Estimate& level = result.values[entry];
    const Estimate& fall = point.values(kFirstFalls)[entry];
    const double lowest = level.mean - std::max(0.0, excess.after(fall.mean - fall.sigma, 2, level.mean));
    if (lowest + kSure * std::hypot(level.sigma, gap.sigma) < gap.mean)
      return point.findings.push_back(
          {kLowerElsewhere, {{"momentum", result.observable.labels(static_cast<int>(entry)).front()}}});
  }
}

}  // namespace

void define_dispersion(const Model& model, const Setting& setting, FormulaSheet& sheet) {
  const std::vector<Momentum> listed = listed_momenta(model);
  sheet.define(kIsABound, Formula::undefined(listed.size()));
  if (!setting.is_ground_state()) {
    for (const char* name : {kDispersion, kFirstFalls}) sheet.define(name, Formula::undefined(listed.size()));
    for (const char* name : {kSpectralGap, kLaterFall}) sheet.define(name, kUndefined);
    return;
  }
  const Channels channels(model);
  const double span = Channels::span(model, setting);
  std::vector<Formula> correlators;
  for (std::size_t star = 0; star < channels.stars.size(); ++star)
    correlators.push_back(StarWriter(channels.operators(), star, sheet).correlator());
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

std::vector<Observable> further_results_of_the_dispersion(const Model& model) {
  const Axis momenta = momentum_axis(model);
  return {{kIsABound,
           "1 where the dispersion may lie over a sigma above the lowest level, and otherwise 0",
           {momenta},
           Role::kTabled},
          {kFirstFalls,
           "the rate of decay in the first span of time, less that in the second",
           {momenta},
           Role::kDiagnostic},
          {kLaterFall, "the same for the lowest level, from half a span later", {}, Role::kDiagnostic}};
}

double time_for_the_dispersion(const Model& model, const Setting& setting) {
  constexpr double kSpans = 24;
  return tidy_time(kSpans * Channels::span(model, setting));
}

void check_dispersion(const Model& model, Point& point) {
  if (std::isnan(point[kSpectralGap].mean)) return;
  const Excess excess(model, point);
  if (has_unreached_states(model)) point.findings.push_back({kUnreachedStates});
  const bool gap_is_a_bound = warn_of_the_circle(model, point) || warn_of_higher_states(excess, point);
  if (!gap_is_a_bound) warn_of_a_lower_entry(excess, point);

  const Estimate gap = point[kSpectralGap];
  std::vector<Estimate>& marks =
      std::ranges::find(point.results, kIsABound, [](const Result& one) { return one.observable.name; })->values;
  for (std::size_t entry = 0; entry < marks.size(); ++entry) {
    const Estimate& level = point.values(kDispersion)[entry];
    const Estimate& fall = point.values(kFirstFalls)[entry];
    const bool is_the_gap = std::abs(level.mean - gap.mean) < 1e-3 * gap.sigma;
    const bool is_sure = is_the_gap ? !gap_is_a_bound
                                    : !excess.is_above_a_pair(level.mean) &&
                                          excess.after(fall.mean + fall.sigma, 2, level.mean) < level.sigma;
    marks[entry] = {.mean = is_sure && !has_unreached_states(model) ? 0.0 : 1.0, .sigma = 0};
  }
}

}  // namespace dualym::hamiltonian
