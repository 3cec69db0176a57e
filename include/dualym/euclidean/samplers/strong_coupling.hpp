// The strong-coupling expansion, in u = c_1/2.
#pragma once

#include <algorithm>

#include "dualym/engine/support/portable_math.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/series.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {

/// The weight of each plaquette of a flat sheet. It is never zero, so it has a logarithm.
inline double sheet_weight(const Model& model, double beta) {
  return std::max(CharacterExpansion(model.action, beta, 1).a[1] / 2, 1e-300);
}

/// The string tension, with the terms up to u^order.
inline double tension_series(double u, int order = 14) {
  const double u2 = u * u;
  const double u4 = u2 * u2;
  const auto term = [&](int power, double coefficient) { return power <= order ? coefficient : 0; };
  const double from_10 =
      term(10, series::ORDER_10) + u2 * (term(12, series::ORDER_12) + u2 * term(14, series::ORDER_14));
  return -rounded_log(u) - u4 * (series::ORDER_4 + u4 * (term(8, series::ORDER_8) + u2 * from_10));
}

}  // namespace dualym::euclidean
