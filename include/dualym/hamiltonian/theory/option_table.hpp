// The options of this theory. Each parser throws InputError with the cause.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

std::vector<RunOption> hamiltonian_options();

std::string format_shape(const Shape& shape);
std::string format_boundary(const Shape& shape);
OptionText format_charges(const Model& model);
OptionText format_winding(const Model& model);

/// Before the lattice is known, everything fits.
Model widest_model();

inline constexpr double kLongestTime = 1e4;

}  // namespace dualym::hamiltonian
