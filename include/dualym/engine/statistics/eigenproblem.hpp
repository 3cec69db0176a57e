// The small symmetric eigenvalue problems that formulas and estimates need.
#pragma once

#include <vector>

namespace dualym {

/// The v of a v = lambda b v with the largest lambda, with v b v = 1 and a first entry that is not negative. The
/// matrices are symmetric, and go row by row. It is NaN unless b is positive definite. Throws std::runtime_error unless
/// both are square and of one size.
std::vector<double> top_eigenvector(const std::vector<double>& a, const std::vector<double>& b);

/// Of a symmetric matrix that has these entries on its diagonal, and one number beside it, in rising order.
std::vector<double> tridiagonal_eigenvalues(const std::vector<double>& diagonal, double beside);

}  // namespace dualym
