#include "dualym/euclidean/samplers/ladder/ladder_rules.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

/// A homology class is left out if its weight is sure to be under e^-this of the class that is kept.
constexpr double kNegligible = 14;
/// The same for the far sheet of a rough string. Results are less precise there, and so wide a sheet loses its sign.
constexpr double kNegligibleWhenRough = 8;
constexpr double kRough = 0.41;  ///< u at the Wilson beta of 1.85

/// Below the string tension: four fifths of its strong-coupling series, less what a short period takes from a string.
double tension_from_below(double u, int period) {
  const double cold = std::max(0.0, 0.8 * tension_series(u, 8));
  return std::sqrt(std::max(0.0, cold * cold - 2 * std::numbers::pi * cold / (3 * period * period)));
}

}  // namespace

LadderRules::LadderRules(const Model& model, double beta)
    : torus_(model.torus),
      u_(sheet_weight(model, beta)),
      least_tension_(tension_from_below(u_, std::min(torus_.extents[0], torus_.extents[3]))),
      bump_density_(u_ * u_ * u_ * u_ * (4 + 40 * u_ * u_)) {}

// A step counts the foams in which its plaquettes lie flat, and their share falls exponentially with their number.
// Longer steps make fewer rungs, which share the cost of the background.
int LadderRules::longest_step() const {
  constexpr double kBumpsInAStep = 1.5;
  constexpr double kLongestStep = 32;
  return static_cast<int>(std::clamp(kBumpsInAStep / bump_density_, 1.0, kLongestStep));
}

// The far sheet is swapped for the near one where it is a small part, and the near one is flat enough for one move.
FarSheet LadderRules::far_sheet(const Sheet& near) const {
  constexpr double kBumpsInASwap = 2;
  // At most this weight, or that of a bump. Any more would make the swaps the main source of noise.
  constexpr double kSmallPart = 0.02;
  const int area = sheet_area(torus_, near);
  const int excess = torus_.extents[0] * torus_.extents[3] - 2 * area;
  const double places = area == 0 ? torus_.extents[1] * torus_.extents[2] : 1;  // of a plane that no edge holds
  const double negligible = u_ > kRough && area > 0 ? kNegligibleWhenRough : kNegligible;
  if (least_tension_ * excess >= negligible + rounded_log(places)) return FarSheet::kLeftOut;
  const bool small_part = rounded_pow(u_, excess) <= std::clamp(bump_density_, kSmallPart, 0.5);
  return area == 0 || (small_part && bump_density_ * area <= kBumpsInASwap) ? FarSheet::kSwapped : FarSheet::kSeparate;
}

RungPlan LadderRules::plan(const Sheet& sheet) const {
  const auto may_wind = [&](int mu) {
    return least_tension_ * torus_.extents[mu] * torus_.extents[3] < 2 * kNegligible;
  };
  return {sheet, far_sheet(sheet), {may_wind(1), may_wind(2)}};
}

}  // namespace dualym::euclidean
