#pragma once

#include <vector>

namespace dualym {

/// The v of a v = lambda b v with the largest lambda, with v b v = 1 and a first entry that is not negative. The
/// matrices are symmetric, and go row by row. It is NaN unless b is positive definite. Throws std::runtime_error unless
/// both are square and of one size.
std::vector<double> top_eigenvector(const std::vector<double>& a, const std::vector<double>& b);

}  // namespace dualym
