// Polyakov loops on link variables: the moments of their mean, and their correlator at every displacement.
#pragma once

#include <span>
#include <vector>

#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/euclidean/gauge/lines.hpp"
#include "dualym/euclidean/samplers/model.hpp"

namespace dualym::euclidean {

/// The means of |P|, P^2 and P^4, where P is the mean over space.
std::vector<Observable> polyakov_moments();
/// The susceptibility and Binder's cumulant, with their formulas.
std::vector<Observable> results_of_moments();
void define_results_of_moments(const Model& model, FormulaSheet& sheet);
void measure_moments(const LinkField& field, std::span<double> moments);

/// G in each orbit but the origin. Every rank of the team holds the loops of all space for a moment.
void measure_map(const LinkField& field, const TimeLinks& time, std::span<double> orbits);

}  // namespace dualym::euclidean
