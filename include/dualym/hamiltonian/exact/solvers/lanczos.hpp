// The method of Lanczos, in the space orthogonal to the eigenvectors that are already known, which are the columns of
// `known`. Each function throws std::runtime_error if it does not converge.
#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "dualym/hamiltonian/exact/solvers/operator.hpp"

namespace dualym::hamiltonian {

/// The length of (H - level) v that counts as converged, over the bound of H. It is some fifty roundings.
inline constexpr double kResidual = 1e-14;
/// Up to so many vectors are kept, as floats. A longer recurrence is run a second time.
inline constexpr int kKeptVectors = 48;
/// It cannot do without so many.
inline constexpr int kWorkingVectors = 6;

/// An eigenvector of the lowest level that has a part in the start. It mixes any levels within the residual. `room`
/// is the bytes that it may take.
Eigen::VectorXd lowest_eigenvector(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd start,
                                   double room);

/// A distance above `floor`, of at least `window`, within which there is no further level. It is nothing if there is
/// one within twice the window. The start must be random; it then misses a level once in a million times.
std::optional<double> clearance_above(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd start,
                                      double floor, double window);

/// A level, and the square of a vector's part in it.
struct Line {
  double level;
  double weight;
};

/// Lines that give <v|f(H)|v> for any smooth f. The lowest that has at least this weight is a true level.
std::vector<Line> lines_of(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd vector,
                           double least_weight);

}  // namespace dualym::hamiltonian
