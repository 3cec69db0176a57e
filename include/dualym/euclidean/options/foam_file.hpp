// Reads the text file that gives `dualym weight` its foam.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "dualym/euclidean/foam/foam_weight.hpp"

namespace dualym::euclidean {

inline constexpr std::size_t kMaxFoamFileBytes = 16 << 20;

/// Lines of `x0 x1 x2 x3 mu nu spin`. Throws InputError with the line.
std::vector<Plaquette> parse_foam(std::string_view bytes, const Torus& torus);

}  // namespace dualym::euclidean
