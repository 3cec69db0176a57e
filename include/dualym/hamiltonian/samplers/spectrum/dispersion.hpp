// The lowest level at each momentum, from the decay in time of the channels' correlators on foams.
//
// A rate of decay is read in each of three equal spans, and the last is the result. How the rates fall from one span
// to the next tells what higher states still add.
#pragma once

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/statistics/formulas.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// Defines dispersion, spectral_gap and their further results.
void define_dispersion(const Model& model, const Setting& setting, FormulaSheet& sheet);

/// The least time in which the correlators do not feel their way round the circle.
double time_for_the_dispersion(const Model& model, const Setting& setting);

/// Marks the entries that are only upper bounds, and warns if spectral_gap is one.
void check_dispersion(const Model& model, Point& point);

}  // namespace dualym::hamiltonian
