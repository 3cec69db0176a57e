// Reads a file of options, one `name = value` to a line.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "dualym/engine/options/settings.hpp"
#include "dualym/engine/options/theory.hpp"

namespace dualym {

inline constexpr std::size_t kMaxParameterFileBytes = 1 << 20;

/// The `name = value` lines of a parameter file. Throws InputError with the line.
GivenOptions parse_parameters(const Theories& theories, std::string_view bytes, const std::string& file_name);
GivenOptions read_parameter_file(const Theories& theories, const std::string& path);

}  // namespace dualym
