// The ensembles of a point with no cut-off, and the formulas that take their step of time to 0.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/chain/design.hpp"
#include "dualym/hamiltonian/uncut/time_grid.hpp"

namespace dualym::hamiltonian {

/// The diagnostic that has a result at each of the four steps, and then the last term of its extrapolation.
inline std::string steps_of(const std::string& result) { return result + "_by_step"; }
/// The diagnostic that has what a result gains in a half and in a quarter of the time.
inline std::string excesses_of(const std::string& result) { return result + "_shortened"; }
inline constexpr const char* kTimeSteps = "time_steps";

/// The results of link variables, with their diagnostics. All are derived.
std::vector<Observable> uncut_results(const Model& model);

/// It defines those of them that apply at this point.
Recipe uncut_recipe(const Model& model, const Setting& setting, const TimeGrid& grid);

}  // namespace dualym::hamiltonian
