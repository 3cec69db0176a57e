#pragma once

#include "dualym/engine/statistics/rules.hpp"
#include "dualym/engine/support/portable_math.hpp"

namespace dualym {

/// The string tension to the order u^14, where u = c_1/2.
inline double tension_series(double u) {
  using namespace rules;
  const double u2 = u * u;
  const double u4 = u2 * u2;
  return -rounded_log(u) - u4 * (SERIES_4 + u4 * (SERIES_8 + u2 * (SERIES_10 + u2 * (SERIES_12 + u2 * SERIES_14))));
}

}  // namespace dualym
