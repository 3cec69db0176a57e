// The options of `run` in this theory.
#pragma once

#include <string_view>
#include <vector>

#include "dualym/engine/options/settings.hpp"

namespace dualym::euclidean {

inline const std::vector<std::string_view> kGaugeFormatNames{"nersc", "ildg"};

std::vector<RunOption> euclidean_options();

}  // namespace dualym::euclidean
