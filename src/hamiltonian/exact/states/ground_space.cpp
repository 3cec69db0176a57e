// An eigenvector with the residual r may hold r / d of a level at the distance d. So a solver's vector is good by
// itself only if no other level is near. All that are near are found, and H is diagonalized again in their space.

#include "dualym/hamiltonian/exact/states/ground_space.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"
#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"

namespace dualym::hamiltonian {
namespace {

/// The most that the ground space may hold of any other level, as an amplitude.
constexpr double kAdmixture = 1e-7;
constexpr double kRounding = std::numeric_limits<double>::epsilon();

/// Levels further than this from the lowest are told from it by the residual alone.
double window_of(const ShiftedHamiltonian& hamiltonian) { return kResidual / kAdmixture * hamiltonian.bound(); }

Eigen::VectorXd random_vector(Eigen::Index size, std::uint32_t draw) {
  Eigen::VectorXd vector(size);
  for (Eigen::Index k = 0; k < size; ++k) vector[k] = uniform(philox({}, static_cast<std::uint32_t>(k), draw)[0]) - 0.5;
  return vector;
}

/// Mostly on the states of low K, and with a part in every one, whatever its symmetry.
Eigen::VectorXd first_guess(const ShiftedHamiltonian& hamiltonian) {
  constexpr double kBias = 0.2;
  const auto damping = hamiltonian.diagonal().unaryExpr([](double electric) { return quick_exp(-electric / 2); });
  return (random_vector(hamiltonian.size(), 0).array() + kBias) * damping;
}

/// (H - level) times a vector.
Eigen::VectorXd deviation(const ShiftedHamiltonian& hamiltonian, const Eigen::Ref<const Eigen::VectorXd>& vector,
                          double level) {
  Eigen::VectorXd product = -level * vector;
  hamiltonian.add_product(vector, product);
  return product;
}

/// The levels and vectors of H within a space whose levels are close to `floor`. Taking that off before the long sums
/// keeps their rounding out of the differences.
Spectrum diagonalized_within(const ShiftedHamiltonian& hamiltonian, const Eigen::MatrixXd& space, double floor) {
  Eigen::MatrixXd matrix(space.cols(), space.cols());
  for (Eigen::Index k = 0; k < space.cols(); ++k)
    matrix.col(k) = space.transpose() * deviation(hamiltonian, space.col(k), floor);
  const Spectrum within = dense_spectrum(matrix);
  return {within.levels.array() + floor, space * within.vectors};
}

/// The error of H's elements among the near levels. It has the rounding of their terms, and to second order what the
/// vectors hold of the levels beyond the clearance.
double error_of_elements(const ShiftedHamiltonian& hamiltonian, const Spectrum& near, double clearance) {
  double terms = 0;
  double residual = kRounding * hamiltonian.bound();
  for (Eigen::Index k = 0; k < near.levels.size(); ++k) {
    const double electric = (near.vectors.col(k).array().square() * hamiltonian.diagonal()).sum();
    terms = std::max(terms, electric + std::abs(near.levels[k] - electric));
    residual = std::max(residual, deviation(hamiltonian, near.vectors.col(k), near.levels[k]).norm());
  }
  if (!(residual <= window_of(hamiltonian))) throw std::runtime_error("the solver's vector is no eigenvector");
  return kRounding * terms + residual * residual / clearance;
}

/// From a space that holds every level within the clearance of the floor.
GroundSpace lowest_group(const ShiftedHamiltonian& hamiltonian, const Eigen::MatrixXd& space, double floor,
                         double clearance) {
  GroundSpace ground{diagonalized_within(hamiltonian, space, floor)};
  const Eigen::VectorXd& levels = ground.known.levels;
  ground.resolution = error_of_elements(hamiltonian, ground.known, clearance) / kAdmixture;
  while (ground.size < levels.size() && levels[ground.size] - levels[ground.size - 1] <= ground.resolution)
    ++ground.size;
  return ground;
}

}  // namespace

GroundSpace ground_space_by_dense_solver(const ShiftedHamiltonian& hamiltonian) {
  Spectrum whole = dense_spectrum(hamiltonian.lower_half());
  const double floor = whole.levels[0];
  const Eigen::Index near = (whole.levels.array() <= floor + window_of(hamiltonian)).count();
  const double clearance = near < whole.levels.size() ? whole.levels[near] - floor : kInfinity;
  GroundSpace ground = lowest_group(hamiltonian, whole.vectors.leftCols(near), floor, clearance);
  whole.levels.head(near) = ground.known.levels;
  whole.vectors.leftCols(near) = ground.known.vectors;
  ground.known = std::move(whole);
  return ground;
}

GroundSpace ground_space_by_lanczos(const ShiftedHamiltonian& hamiltonian, double most_levels) {
  const Eigen::Index states = hamiltonian.size();
  Eigen::MatrixXd space(states, 0);
  Eigen::VectorXd start = first_guess(hamiltonian);
  double floor = kInfinity;
  for (Eigen::Index found = 1; static_cast<double>(found) <= most_levels; ++found) {
    const Eigen::VectorXd vector = lowest_eigenvector(hamiltonian, space, std::move(start));
    floor = std::min(floor, vector.dot(deviation(hamiltonian, vector, 0)));
    space.conservativeResize(Eigen::NoChange, found);
    space.rightCols(1) = vector;
    start = random_vector(states, static_cast<std::uint32_t>(found));
    const std::optional<double> clearance =
        found == states ? kInfinity : clearance_above(hamiltonian, space, start, floor, window_of(hamiltonian));
    if (clearance) return lowest_group(hamiltonian, space, floor, *clearance);
  }
  throw std::runtime_error(fmt::format(
      "over {:.0f} levels lie close to the lowest, and the memory holds no more; give a larger --memory", most_levels));
}

}  // namespace dualym::hamiltonian
