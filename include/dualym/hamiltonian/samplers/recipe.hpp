// The ensembles of one point, and how the results follow from their means.
#pragma once

#include <array>
#include <string>

#include "dualym/engine/chain/design.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/space/model.hpp"
#include "dualym/hamiltonian/space/pairs.hpp"

namespace dualym::hamiltonian {

Design sampled_design(const Model& model);
Recipe sampled_recipe(const Model& model, const Setting& setting, const Times& times);

/// The vacuum at 2 and at 4 times its temperature.
inline const std::array<std::string, 2> kWarmEnsembles{"warm-2", "warm-4"};
/// What those are compared in.
inline const std::array<std::string, 3> kWarmObservables{"electric", "energy", "plaquette"};

/// The results that tell how long the model's own string keeps its place, and that of the flux tube.
inline constexpr const char* kPersistence = "persistence";
inline constexpr const char* kPersistenceOfTheField = "flux_tube_persistence";

/// With --charges: what the energy without them gains at twice the temperature.
inline constexpr const char* kExcessWithoutCharges = "excess_without_charges";

/// The sectors that the potential rests on, beside the vacuum's and the field's.
std::vector<Rung> rungs_at(const Model& model, const Setting& setting);
/// A warm one has twice the temperature.
std::string ensemble_of(const Rung& rung, bool warm);

}  // namespace dualym::hamiltonian
