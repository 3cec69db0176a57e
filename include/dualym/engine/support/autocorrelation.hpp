// The autocorrelation of a field in space.
#pragma once

#include <array>
#include <vector>

namespace dualym {

/// The mean of f(y) f(y + x) over a periodic box, for every x, by Fourier transforms along one direction at a time. The
/// first direction runs fastest. Every processor gets the same bits.
std::vector<double> autocorrelation(const std::vector<double>& field, const std::array<int, 3>& extents);

}  // namespace dualym
