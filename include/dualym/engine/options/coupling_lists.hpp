// The values of a coupling: 1.8, or 1.0,1.4,1.8, or 1.0:2.0:0.1. Each parser throws InputError with the cause.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace dualym {

inline constexpr std::size_t kMaxPoints = 1000;

/// A value within rounding of a short decimal is that decimal, so 1.2000000000000002 gives 1.2.
double parse_decimal(std::string_view text);

/// In rising order. `parse` reads one value.
std::vector<double> parse_coupling_list(std::string_view text, double (*parse)(std::string_view));

/// As one word that parse_coupling_list() takes. "2,3" could be one value, so that is "2.0,3.0".
std::string format_coupling_list(const std::vector<double>& values);

}  // namespace dualym
