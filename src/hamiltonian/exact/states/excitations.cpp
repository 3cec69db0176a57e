#include "dualym/hamiltonian/exact/states/excitations.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/jackknife.hpp"

namespace dualym::hamiltonian {
namespace {

/// Lines this close, over the bound of H, may be parts of one level.
constexpr double kSameLevel = 1e-9;

/// Rounding lets in levels that a symmetry forbids, with an amplitude of about the residual. This is well above that.
double least_weight_seen(const ShiftedHamiltonian& hamiltonian) {
  constexpr double kLeastResiduals = 30;
  return std::pow(kLeastResiduals * kResidual * hamiltonian.bound(), 2);
}

/// A forbidden level that is close to the lowest may come in with more. So one counts as reached only if it also has a
/// share of all the weight that K takes out of the ground space.
double least_weight_reached(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground,
                            const Eigen::MatrixXd& images) {
  constexpr double kLeastShare = 1e-11;
  double outside = 0;
  for (const auto& image : images.colwise())
    outside += (image - ground.vectors() * (ground.vectors().transpose() * image)).squaredNorm();
  return std::max(kLeastShare * outside / static_cast<double>(ground.size), least_weight_seen(hamiltonian));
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

/// Above the ground space. It is NaN if there is none.
double lowest_level_with(const std::vector<Line>& lines, double least_weight) {
  double lowest = kUndefined;
  for (const auto& [level, weight] : lines) {
    if (level > 0 && weight > least_weight) lowest = std::fmin(lowest, level);
  }
  return lowest;
}

}  // namespace

Excitations excitations_by_k(const ShiftedHamiltonian& hamiltonian, const GroundSpace& ground) {
  const Eigen::MatrixXd images = images_under_k(hamiltonian, ground);
  const double least_weight = least_weight_reached(hamiltonian, ground, images);
  const auto states = static_cast<double>(ground.size);
  Excitations found{};
  if (ground.size > 1) found.lines.push_back({0, (ground.vectors().transpose() * images).squaredNorm() / states});
  for (const auto& image : images.colwise()) {
    for (const auto& [level, weight] : lines_above(hamiltonian, ground, image, least_weight))
      found.lines.push_back({level - ground.level(), weight / states});
  }
  found.gap = lowest_level_with(found.lines, least_weight / states);
  const double seen = lowest_level_with(found.lines, least_weight_seen(hamiltonian) / states);
  found.faint_level = seen < found.gap - kSameLevel * hamiltonian.bound() ? seen : kUndefined;
  return found;
}

}  // namespace dualym::hamiltonian
