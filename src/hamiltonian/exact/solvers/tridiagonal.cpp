// The implicit QR method, whose rotations are applied to two rows of the matrix of eigenvectors.

#include "dualym/hamiltonian/exact/solvers/tridiagonal.hpp"

#include <Eigen/Jacobi>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <vector>

namespace dualym::hamiltonian {
namespace {

/// A matrix on its way to being diagonal. It is scaled so that no element is over 1.
struct Reduction {
  Eigen::VectorXd diagonal;
  Eigen::VectorXd beside;
  Eigen::Matrix2Xd ends;  ///< the first and the last row of the product of the rotations

  [[nodiscard]] bool parts_before(Eigen::Index row) const {
    return row == 0 || std::abs(beside[row - 1]) <= std::numeric_limits<double>::epsilon();
  }

  /// Wilkinson's shift: of the eigenvalues of the 2 x 2 block that ends at this row, the nearer to its last element.
  [[nodiscard]] double shift_at(Eigen::Index row) const {
    const double half = (diagonal[row - 1] - diagonal[row]) / 2;
    const double coupling = beside[row - 1];
    return diagonal[row] - coupling * coupling / (half + std::copysign(std::hypot(half, coupling), half));
  }

  /// The first rotation puts a bulge outside the band, and each later one moves that a row down, until it leaves.
  void chase_bulge(Eigen::Index first, Eigen::Index last) {
    double pivot = diagonal[first] - shift_at(last);
    double bulge = beside[first];
    for (Eigen::Index k = first; k < last; ++k) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(pivot, bulge, k > first ? &beside[k - 1] : nullptr);
      const double cosine = rotation.c();
      const double sine = -rotation.s();
      const double turned = sine * (diagonal[k + 1] - diagonal[k]) + 2 * cosine * beside[k];
      diagonal[k] += sine * turned;
      diagonal[k + 1] -= sine * turned;
      pivot = beside[k] = cosine * turned - beside[k];
      ends.applyOnTheRight(k, k + 1, rotation);
      if (k + 1 == last) return;
      bulge = sine * beside[k + 1];
      beside[k + 1] *= cosine;
    }
  }

  void diagonalize() {
    constexpr Eigen::Index kMostChasesForALevel = 30;  // on average; two are usual
    Eigen::Index chases = 0;
    for (Eigen::Index last = diagonal.size() - 1; last > 0; --last) {
      while (!parts_before(last)) {
        if (++chases > kMostChasesForALevel * diagonal.size())
          throw std::runtime_error("the diagonalization of a tridiagonal matrix has not converged");
        Eigen::Index first = last - 1;
        while (!parts_before(first)) --first;
        chase_bulge(first, last);
      }
    }
  }
};

std::vector<Eigen::Index> rising_order(const Eigen::VectorXd& values) {
  std::vector<Eigen::Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Eigen::Index k) { return values[k]; });
  return order;
}

}  // namespace

TridiagonalSpectrum tridiagonal_spectrum(const Eigen::VectorXd& diagonal, const Eigen::VectorXd& beside) {
  if (!diagonal.allFinite() || !beside.allFinite())
    throw std::runtime_error("a tridiagonal matrix has an element that is not a number");
  const Eigen::Index size = diagonal.size();
  const double unit = std::max({diagonal.cwiseAbs().maxCoeff(), size > 1 ? beside.cwiseAbs().maxCoeff() : 0,
                                std::numeric_limits<double>::min()});
  Reduction reduction{diagonal / unit, beside / unit, Eigen::Matrix2Xd::Zero(2, size)};
  reduction.ends(0, 0) = reduction.ends(1, size - 1) = 1;
  reduction.diagonalize();

  TridiagonalSpectrum spectrum{Eigen::VectorXd(size), Eigen::VectorXd(size), Eigen::VectorXd(size)};
  const std::vector<Eigen::Index> order = rising_order(reduction.diagonal);
  for (Eigen::Index k = 0; k < size; ++k) {
    spectrum.levels[k] = unit * reduction.diagonal[order[k]];
    spectrum.first[k] = reduction.ends(0, order[k]);
    spectrum.last[k] = reduction.ends(1, order[k]);
  }
  return spectrum;
}

}  // namespace dualym::hamiltonian
