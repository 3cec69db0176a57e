// The value of --region, to and from text.
#pragma once

#include <string_view>

#include "dualym/engine/options/settings.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// Boxes such as 0-3,0, joined by colons. Throws InputError with the cause.
void parse_region(std::string_view text, Model& model);
OptionText format_region(const Model& model);

/// Throws InputError unless each box has a site, and so has the outside.
void check_region(const Model& model);

}  // namespace dualym::hamiltonian
