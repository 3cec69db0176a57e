// The slope of `plaquette` in beta. With the weight exp(N g) of N plaquettes, it is <f'> + N (<f g> - <f> <g>), where f
// is the mean effective plaquette and g the mean slope of ln w. Each side has its own f and g.
#pragma once

#include <span>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

inline constexpr const char* kSlopeTerms = "slope_terms";

/// The vacuum's ingredient, and the result.
Observable slope_terms();
Observable plaquette_susceptibility();

/// Means over the plaquettes of one configuration.
struct Slopes {
  double plaquette = 0;
  double of_log_weight = 0;
  double of_plaquette = 0;

  void write(double plaquettes, std::span<double> terms) const;
};

void define_susceptibility(const Model& model, FormulaSheet& sheet);

}  // namespace dualym::euclidean
