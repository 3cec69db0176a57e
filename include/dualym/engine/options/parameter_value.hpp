// The value on one line of a parameter file, in the habits of INI, Fortran, C, YAML and Python.
#pragma once

#include <string>
#include <string_view>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/theory.hpp"

namespace dualym {

/// Whether a text starts with the mark of a comment in any of those.
bool starts_comment(std::string_view text);

/// The value without its quotes, brackets and comment. A file name has ~ and variables expanded. Throws InputError.
std::string parameter_value(const Theories& theories, const RunOption& option, std::string_view text);

}  // namespace dualym
