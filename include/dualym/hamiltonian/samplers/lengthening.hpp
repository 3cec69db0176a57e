// What a run does about excited states: it lengthens its projection, runs on until it can tell, or warns.
#pragma once

#include <optional>
#include <string>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/residues.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// By how much the time must grow to bring a residue well under this size.
double growth_of_the_time(const Residue& residue, double size);
/// A few sweeps may show anything.
bool can_be_judged(const Residue& residue, const Point& point);
/// `unresolved-states`, for the ensembles that keep a residue's two bounds apart.
void ask_to_run_on(const Residue& residue, Point& point);
Finding excited_states(const Residue& residue, double better_time);
/// The warmer ensembles of a very short time differ too little from it to show its bias.
Finding unbounded_excited_states(double time, double better_time);

/// `excited-states` and `unresolved-states`.
void check_projection(const Model& model, Point& point);

/// With longer times, if excited states will be over a sigma once that has fallen by `shrinking`, and if it can afford
/// them.
std::optional<BetterRecipe> lengthened_recipe(const Model& model, const Point& point, double shrinking);

// Runs that have lengthened their times differently are merged under the shorter ones. Only the means of the ladder
// depend on its time, so that keeps the chains of the longer.
Recipe pool_of(const Recipe& first, const Recipe& second);
bool is_pooled_in(const Ensemble& pooled, const std::string& definition);

}  // namespace dualym::hamiltonian
