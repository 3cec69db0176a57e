#include "dualym/hamiltonian/exact/solvers/lanczos_matrix.hpp"

#include <limits>
#include <stdexcept>

namespace dualym::hamiltonian {

std::optional<Eigen::VectorXd> LanczosMatrix::positive_pivots(double level) const {
  Eigen::VectorXd pivots(size());
  for (Eigen::Index k = 0; k < size(); ++k) {
    pivots[k] = diagonal[k] - level - (k == 0 ? 0 : beside[k - 1] * beside[k - 1] / pivots[k - 1]);
    if (!(pivots[k] > 0)) return {};
  }
  return pivots;
}

double LanczosMatrix::lowest_level(double bound) const {
  double under = -2 * bound;
  double over = 2 * bound;
  while (over - under > std::numeric_limits<double>::epsilon() * bound) {
    const double middle = (under + over) / 2;
    (positive_pivots(middle) ? under : over) = middle;
  }
  return under;
}

Eigen::VectorXd LanczosMatrix::lowest_vector(double bound) const {
  constexpr int kIterations = 3;
  // The level may be met so closely that dividing by a pivot would overflow.
  const double under = lowest_level(bound) - std::numeric_limits<double>::epsilon() * bound;
  const std::optional<Eigen::VectorXd> found = positive_pivots(under);
  if (!found) throw std::runtime_error("the method of Lanczos has met a value that is not a number");
  const Eigen::VectorXd& pivots = *found;
  Eigen::VectorXd vector = Eigen::VectorXd::Unit(size(), 0);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    for (Eigen::Index k = 1; k < size(); ++k) vector[k] -= beside[k - 1] / pivots[k - 1] * vector[k - 1];
    vector.array() /= pivots.array();
    for (Eigen::Index k = size() - 1; k-- > 0;) vector[k] -= beside[k] / pivots[k] * vector[k + 1];
    vector.normalize();
  }
  return vector;
}

// The k-th vector of Lanczos is p_k(H) times the start, and has length 1. The roots of p_k lie above the level, so it
// is no smaller anywhere below. Hence the weight there is at most 1 / p_k^2, and the pivots are the ratios of the p_k.
double LanczosMatrix::most_weight_up_to(double level) const {
  const std::optional<Eigen::VectorXd> pivots = positive_pivots(level);
  if (!pivots) return 1;
  double amplitude = 1;
  for (Eigen::Index k = 0; k < size(); ++k) amplitude *= beside[k] / (*pivots)[k];
  return amplitude * amplitude;
}

TridiagonalSpectrum LanczosMatrix::spectrum() const {
  return tridiagonal_spectrum(Eigen::VectorXd::Map(diagonal.data(), size()),
                              Eigen::VectorXd::Map(beside.data(), size() - 1));
}

}  // namespace dualym::hamiltonian
