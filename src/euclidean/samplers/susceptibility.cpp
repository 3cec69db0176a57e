#include "dualym/euclidean/samplers/susceptibility.hpp"

#include "dualym/engine/chain/chain_id.hpp"

namespace dualym::euclidean {

Observable slope_terms() {
  return moment(kSlopeTerms, "f, g and f' + N f g, with no control variate", {Axis::counting("term", 1, 3)});
}

Observable plaquette_susceptibility() {
  return {.name = "plaquette_susceptibility", .meaning = "the slope of plaquette in beta", .covariance = true};
}

void Slopes::write(double plaquettes, std::span<double> terms) const {
  terms[0] = plaquette;
  terms[1] = of_log_weight;
  terms[2] = of_plaquette + plaquettes * plaquette * of_log_weight;
}

void define_susceptibility(const Model& model, FormulaSheet& sheet) {
  const Formula terms = Formula::mean(kVacuum, kSlopeTerms);
  sheet.define(plaquette_susceptibility().name,
               terms[2] - terms[0] * terms[1] * (6 * static_cast<double>(model.torus.sites())));
}

}  // namespace dualym::euclidean
