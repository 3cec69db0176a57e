// The sizes of the excitations that a run may never have met. They put a floor under its errors.
#pragma once

#include <map>
#include <string>

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// What weighs under exp(-this) is not expected in any run.
inline constexpr double kLargestAction = 15;
/// Of a barrier that heat carries a chain over often enough.
inline constexpr double kHighestAction = 5;

/// By observable: how far one bubble, one thermal loop or one other place of a string moves a sweep's value.
std::map<std::string, double> sizes_of_excitations(const Model& model, const Setting& setting,
                                                   const EnsemblePlan& plan);

/// Whether a process of so many events, which lowers the energy by this much, moves that or the plaquette by a sigma.
bool is_over_a_sigma(double energy, int events, const Model& model, const Point& point);

}  // namespace dualym::hamiltonian
