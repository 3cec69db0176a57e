#include "dualym/hamiltonian/exact/excitations.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/jackknife.hpp"

namespace dualym::hamiltonian {
namespace {

/// Rounding lets in levels that a symmetry forbids. So a level counts as reached only if it has a share of all the
/// weight that K takes out of the ground space, and an amplitude well above the residual.
double least_weight_reached(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground,
                            const Eigen::MatrixXd& images) {
  constexpr double kLeastShare = 1e-11;
  constexpr double kLeastResiduals = 30;
  double outside = 0;
  for (const auto& image : images.colwise())
    outside += (image - ground.vectors() * (ground.vectors().transpose() * image)).squaredNorm();
  return std::max(kLeastShare * outside / static_cast<double>(ground.size),
                  std::pow(kLeastResiduals * kResidual * hamiltonian.bound(), 2));
}

/// K less its mean, times each state of the ground space.
Eigen::MatrixXd images_under_k(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground) {
  Eigen::MatrixXd images = hamiltonian.diagonal().matrix().asDiagonal() * ground.vectors();
  images -= images.cwiseProduct(ground.vectors()).sum() / static_cast<double>(ground.size) * ground.vectors();
  return images;
}

/// Of one image, in the levels above the ground space.
std::vector<Line> lines_above(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground,
                              const Eigen::VectorXd& image, double least_weight) {
  const auto& [levels, vectors] = ground.known;
  std::vector<Line> lines;
  if (levels.size() < hamiltonian.size()) lines = lines_of(hamiltonian, vectors, image, least_weight);
  for (Eigen::Index k = ground.size; k < levels.size(); ++k)
    lines.push_back({levels[k], std::pow(vectors.col(k).dot(image), 2)});
  return lines;
}

}  // namespace

Excitations excitations_by_k(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground) {
  const Eigen::MatrixXd images = images_under_k(hamiltonian, ground);
  const double least_weight = least_weight_reached(hamiltonian, ground, images);
  const auto states = static_cast<double>(ground.size);
  Excitations found{.gap = kUndefined};
  if (ground.size > 1) found.lines.push_back({0, (ground.vectors().transpose() * images).squaredNorm() / states});
  for (const auto& image : images.colwise()) {
    for (const auto& [level, weight] : lines_above(hamiltonian, ground, image, least_weight)) {
      found.lines.push_back({level - ground.level(), weight / states});
      if (weight > least_weight) found.gap = std::fmin(found.gap, found.lines.back().level);
    }
  }
  return found;
}

}  // namespace dualym::hamiltonian
