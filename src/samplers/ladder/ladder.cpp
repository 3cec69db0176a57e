#include "dualym/samplers/ladder/ladder.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dualym/support/portable_math.hpp"

namespace dualym {
namespace {

/// Below the string tension: four fifths of its strong-coupling series, less what a short period takes from a string.
double tension_from_below(double u, int period) {
  const double u4 = u * u * u * u;
  const double cold = std::max(0.0, 0.8 * (-rounded_log(u) - 4 * u4 - 176.0 / 3 * u4 * u4));
  return std::sqrt(std::max(0.0, cold * cold - 2 * std::numbers::pi * cold / (3 * period * period)));
}

/// A step counts the foams in which its plaquettes lie flat, and their share falls exponentially with their number.
/// Longer steps make fewer rungs, which share the cost of the background. This is how many may be spoilt on average.
constexpr double kSpoiltInAStep = 1.5;
constexpr int kLongestStep = 32;
constexpr double kRough = 0.41;  ///< u at the Wilson beta of 1.85
/// The same for a sheet that is to be swapped for the far one.
constexpr double kSpoiltInASwap = 2;
/// A free rung's far sheet has at most this weight, or that of a bump. Any more would make it the main source of noise.
constexpr double kSmallPart = 0.02;

int euler_characteristic(const Sheet& sheet, int time) {
  if (sheet.columns == 0 || sheet.height + std::min(sheet.raised, 1) >= time) return 0;
  return sheet.inverted ? -1 : 1;
}

}  // namespace

Ladder::Ladder(const Model& model, double beta) : torus_(model.torus) {
  const double u = std::max(CharacterExpansion(model.action, beta, 1).a[1] / 2, 1e-300);
  const Charges& charges = model.charges;
  const Coord& extents = torus_.extents;
  u_ = u;
  least_tension_ = tension_from_below(u, std::min(extents[0], extents[3]));
  spoilt_ = u * u * u * u * (4 + 40 * u * u);
  logs_.emplace(name({}), 0.0);

  climb_loops(charges.loop_r, charges.loop_t);
  climb_strips(charges.polyakov);
  for (int r = 1; r <= std::max(charges.polyakov, charges.flux_tube); ++r) {
    const bool wanted = r <= charges.polyakov || r == charges.flux_tube;
    if (wanted && 2 * r < extents[0] && climbs_to_far_sheet(Sheet::strip(0, r))) climb_strips(extents[0] - r);
  }
  climb_holes(charges.loop_r, charges.loop_t);
}

bool Ladder::keeps_far_sheet(int area) const {
  const double places = area == 0 ? torus_.extents[1] * torus_.extents[2] : 1;  // of a plane that no edge holds
  const double negligible = u_ > kRough && area > 0 ? kNegligibleWhenRough : kNegligible;
  return least_tension_ * (torus_.extents[0] * torus_.extents[3] - 2 * area) < negligible + rounded_log(places);
}

bool Ladder::is_free(const Sheet& sheet) const {
  const int near = area(sheet);
  const bool small_part =
      rounded_pow(u_, torus_.extents[0] * torus_.extents[3] - 2 * near) <= std::clamp(spoilt_, kSmallPart, 0.5);
  return keeps_far_sheet(near) && (near == 0 || (small_part && spoilt_ * near <= kSpoiltInASwap));
}

// The sum of the rungs' variances is least when each gets time in proportion to its sigma. The rate at which that grows
// was measured for the Wilson action up to beta = 2. Beyond half the plane, a sheet counts for less and less.
double Ladder::priority(const Sheet& sheet) const {
  constexpr double kHighest = 10;
  const double rate = 0.07 * std::pow(std::min(1.0, u_ / 0.433), 20);
  const int size = std::min(area(sheet), torus_.extents[0] * torus_.extents[3] - area(sheet));
  return std::min(kHighest, std::exp(rate * size));
}

bool Ladder::may_wind(int mu) const {
  return least_tension_ * torus_.extents[mu] * torus_.extents[3] < 2 * kNegligible;
}

Sheet Ladder::tidy(Sheet sheet) const {
  const int time = torus_.extents[3];
  if (sheet.raised > 0 && sheet.raised == sheet.columns)
    sheet = {sheet.columns, sheet.height + 1, 0, 0, sheet.inverted};
  if (sheet.extra == std::min(sheet.height, time)) sheet = {sheet.columns + 1, sheet.height, 0, 0, sheet.inverted};
  if (sheet.columns == 0) sheet = {sheet.extra > 0 ? 1 : 0, sheet.extra};
  if (sheet.height >= time) sheet.height = Sheet::kRoundTime;
  if (sheet.inverted && sheet.height == Sheet::kRoundTime) return Sheet::strip(0, torus_.extents[0] - sheet.columns);
  return sheet;
}

std::string Ladder::name(const Sheet& sheet) const {
  if (sheet.columns == 0) return "bare";
  const std::string extra = (sheet.extra > 0 ? fmt::format("+{}", sheet.extra) : "") +
                            (sheet.raised > 0 ? fmt::format("^{}", sheet.raised) : "");
  if (sheet.height == Sheet::kRoundTime) return fmt::format("pair-{}{}", sheet.columns, extra);
  return fmt::format("{}-{}x{}{}", sheet.inverted ? "hole" : "loop", sheet.columns, sheet.height, extra);
}

int Ladder::area(const Sheet& sheet) const {
  const int filled = sheet.columns * std::min(sheet.height, torus_.extents[3]) + sheet.extra + sheet.raised;
  return sheet.inverted ? torus_.extents[0] * torus_.extents[3] - filled : filled;
}

// Where a step's plaquettes lie flat, the foams of its two rungs pair off, and their weights have the fixed ratio of
// two flat sheets, u^A 2^chi each. So the ratio of the rungs is that, times the share of such foams in the smaller
// over their share in the larger.
void Ladder::reach(const Sheet& known, const Sheet& next) {
  if (logs_.contains(name(next))) return;
  const auto log_share = [&](const Sheet& sheet) {
    Rung& rung = rungs_[name(sheet)];
    rung.sheet = sheet;
    rung.steps.push_back(area(known) < area(next) ? Step{known, next} : Step{next, known});
    return Formula::log_mean(name(sheet), "overlap")[static_cast<int>(rung.steps.size()) - 1] -
           log(Formula::mean(name(sheet), "norm"));
  };
  const int added = area(next) - area(known);
  const int handles = euler_characteristic(next, torus_.extents[3]) - euler_characteristic(known, torus_.extents[3]);
  const double flat = added * rounded_log(u_) + handles * std::numbers::ln2;
  const Formula log_next = logs_.at(name(known)) + flat + log_share(known) - log_share(next);
  logs_.emplace(name(next), formulas_.define(name(next), log_next));
}

Sheet Ladder::add_column(const Sheet& sheet, int height) {
  const auto longest = static_cast<int>(std::clamp(kSpoiltInAStep / spoilt_, 1.0, 1.0 * kLongestStep));
  const int steps = (height + longest - 1) / longest;
  Sheet known = sheet;
  for (int step = 1; step <= steps; ++step) {
    const Sheet next = tidy({sheet.columns, height, height * step / steps, 0, sheet.inverted});
    reach(known, next);
    known = next;
  }
  return known;
}

void Ladder::climb_strips(int width) {
  for (Sheet sheet; sheet.columns < width;) sheet = add_column(sheet, torus_.extents[3]);
}

void Ladder::climb_loops(int most_r, int most_t) {
  for (int t = 1; t <= most_t; ++t) {
    reach(t == 1 ? Sheet{} : Sheet::staircase(1, t - 1, 0), Sheet::staircase(1, t, 0));
    for (Sheet sheet = Sheet::staircase(1, t, 0); sheet.columns < most_r;) sheet = add_column(sheet, t);
  }
}

void Ladder::lower_hole(int r, int t) {
  for (int raised = r; raised > 0; --raised)
    reach(tidy({r, t, 0, 0, true, raised}), tidy({r, t, 0, 0, true, raised - 1}));
}

// The far sheet of a loop is the whole plane but for a hole. It is reached from a strip, by way of large holes only:
// round a small one the flat sheet is a rare foam, as the near sheet and a wrapped plane anywhere have the same class.
void Ladder::climb_holes(int most_r, int most_t) {
  for (int t = most_t; t >= 1 && climbs_to_far_sheet(Sheet::staircase(most_r, t, 0)); --t) {
    int r = 1;
    while (!climbs_to_far_sheet(Sheet::staircase(r, t, 0))) ++r;
    if (t == most_t) climb_strips(torus_.extents[0] - r);
    for (int height = t == most_t ? torus_.extents[3] - 1 : t; height >= t; --height) lower_hole(r, height);
    for (Sheet sheet{r, t, 0, 0, true}; sheet.columns < most_r;) sheet = add_column(sheet, t);
  }
}

Formula Ladder::log_strip(int width) const { return logs_.at(name(Sheet::strip(0, width))); }

// A free rung has both classes already, and so stands alone. At r = L0 / 2 the two sheets are mirror images, and the
// same rung counts twice.
Formula Ladder::log_pair(int r) const {
  return climbs_to_far_sheet(Sheet::strip(0, r)) ? log_add(log_strip(r), log_strip(torus_.extents[0] - r))
                                                 : log_strip(r);
}

Formula Ladder::log_loop(int r, int t) const {
  const Sheet near = Sheet::staircase(r, t, 0);
  const Sheet far{r, t, 0, 0, true};
  if (!climbs_to_far_sheet(near)) return logs_.at(name(near));
  return is_free(far) ? logs_.at(name(far)) : log_add(logs_.at(name(near)), logs_.at(name(far)));
}

}  // namespace dualym
