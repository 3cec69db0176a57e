// What a run of link variables does about its step and about excited states: it starts again with a finer or a longer
// time, runs on until it can tell, or warns.
#pragma once

#include <optional>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// `time-step`, `excited-states` and `unresolved-states`.
void check_time_grid(const Model& model, Point& point);

/// If either will be over a sigma once that has fallen by `shrinking`, and if the run can afford it.
std::optional<BetterRecipe> refined_recipe(const Model& model, const Point& point, double shrinking);

}  // namespace dualym::hamiltonian
