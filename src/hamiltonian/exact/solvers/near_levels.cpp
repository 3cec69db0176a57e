// An eigenvector with the residual r may hold r / d of a level at the distance d. So a solver's vector is good by
// itself only if no other level is near. All that are near are found, and H is diagonalized again in their space.

#include "dualym/hamiltonian/exact/solvers/near_levels.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"

namespace dualym::hamiltonian {
namespace {

/// The most that the ground space may hold of any other level, as an amplitude.
constexpr double kAdmixture = 1e-7;
constexpr double kRounding = std::numeric_limits<double>::epsilon();

/// Mostly on the states of low K, and with a part in every one, whatever its symmetry.
Eigen::VectorXd first_guess(const Operator& hamiltonian) {
  constexpr double kBias = 0.2;
  const auto damping = [](double electric) { return quick_exp(-electric / 2); };
  Eigen::VectorXd guess =
      (random_vector(hamiltonian.size(), 0).array() + kBias) * hamiltonian.diagonal_term().array().unaryExpr(damping);
  hamiltonian.clear_unused(guess);
  return guess;
}

/// The levels and vectors of H within a space whose levels are close to `floor`. Taking that off before the long sums
/// keeps their rounding out of the differences.
Spectrum diagonalized_within(const Operator& hamiltonian, const Eigen::MatrixXd& space, double floor) {
  Eigen::MatrixXd matrix(space.cols(), space.cols());
  for (Eigen::Index k = 0; k < space.cols(); ++k)
    matrix.col(k) = space.transpose() * hamiltonian.deviation(space.col(k), floor);
  const Spectrum within = dense_spectrum(matrix);
  return {within.levels.array() + floor, space * within.vectors};
}

/// The error of H's elements among the near levels. It has the rounding of their terms, and to second order what the
/// vectors hold of the levels beyond the clearance.
double error_of_elements(const Operator& hamiltonian, const Spectrum& near, double clearance) {
  double terms = 0;
  double residual = kRounding * hamiltonian.bound();
  for (Eigen::Index k = 0; k < near.levels.size(); ++k) {
    const double electric = near.vectors.col(k).cwiseAbs2().dot(hamiltonian.diagonal_term());
    terms = std::max(terms, electric + std::abs(near.levels[k] - electric));
    residual = std::max(residual, hamiltonian.deviation(near.vectors.col(k), near.levels[k]).norm());
  }
  if (!(residual <= window_of(hamiltonian))) throw std::runtime_error("the solver's vector is no eigenvector");
  return kRounding * terms + residual * residual / clearance;
}

/// From a space that holds every level within the clearance of the floor.
NearLevels parted(const Operator& hamiltonian, const Eigen::MatrixXd& space, double floor, double clearance) {
  NearLevels near{diagonalized_within(hamiltonian, space, floor)};
  near.resolution = error_of_elements(hamiltonian, near.known, clearance) / kAdmixture;
  return near;
}

NearLevels by_the_dense_solver(const Operator& hamiltonian) {
  Spectrum whole = whole_spectrum(hamiltonian);
  const double floor = whole.levels[0];
  const Eigen::Index count = (whole.levels.array() <= floor + window_of(hamiltonian)).count();
  const double clearance = count < whole.levels.size() ? whole.levels[count] - floor : kInfinity;
  const NearLevels near = parted(hamiltonian, whole.vectors.leftCols(count), floor, clearance);
  whole.levels.head(count) = near.known.levels;
  whole.vectors.leftCols(count) = near.known.vectors;
  return {std::move(whole), near.resolution};
}

/// A level's vector is there twice while the levels are parted.
void check_room(const Operator& hamiltonian, Eigen::Index levels, double room) {
  if (static_cast<double>(hamiltonian.size() * (kWorkingVectors + 2 * levels)) * sizeof(double) > room)
    throw std::runtime_error(
        "the memory cannot hold all the levels that lie close to the lowest; give a larger --memory");
}

NearLevels by_lanczos(const Operator& hamiltonian, double room) {
  Eigen::MatrixXd space(hamiltonian.size(), 0);
  double floor = kInfinity;
  for (std::uint32_t round = 0;; ++round) {
    check_room(hamiltonian, space.cols() + hamiltonian.parts(), room);
    const Eigen::VectorXd vector =
        lowest_eigenvector(hamiltonian, space, round == 0 ? first_guess(hamiltonian) : hamiltonian.random_start(round),
                           room - bytes_of(space));
    floor = std::min(floor, vector.dot(hamiltonian.deviation(vector, 0)));
    hamiltonian.append(vector, space);
    const std::optional<double> clearance =
        space.cols() == hamiltonian.dimension()
            ? kInfinity
            : clearance_above(hamiltonian, space, hamiltonian.random_start(round + 1), floor, window_of(hamiltonian));
    if (clearance) return parted(hamiltonian, space, floor, *clearance);
  }
}

}  // namespace

double window_of(const Operator& hamiltonian) { return kResidual / kAdmixture * hamiltonian.bound(); }

NearLevels near_levels(const Operator& hamiltonian, double room) {
  return hamiltonian.dimension() <= kMostDenseStates ? by_the_dense_solver(hamiltonian) : by_lanczos(hamiltonian, room);
}

bool lies_above(const Operator& hamiltonian, double level) {
  if (hamiltonian.dimension() == 0) return true;
  const Eigen::MatrixXd none(hamiltonian.size(), 0);
  return clearance_above(hamiltonian, none, hamiltonian.random_start(0), level, window_of(hamiltonian)).has_value();
}

}  // namespace dualym::hamiltonian
