#include "dualym/hamiltonian/exact/states/excitations.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/engine/statistics/jackknife.hpp"
#include "dualym/hamiltonian/exact/operators/shifted_hamiltonian.hpp"

namespace dualym::hamiltonian {
namespace {

/// Lines this close, over the bound of H, may be parts of one level.
constexpr double kSameLevel = 1e-9;

/// Rounding lets in levels that a symmetry forbids, with an amplitude of about the residual. This is well above that.
double least_weight_seen(const Operator& hamiltonian) {
  constexpr double kLeastResiduals = 30;
  return std::pow(kLeastResiduals * kResidual * hamiltonian.bound(), 2);
}

/// K less its mean, times each state of one part of the ground space. K keeps the momentum.
struct Images {
  ShiftedHamiltonian hamiltonian;
  const GroundPart* part;
  Eigen::MatrixXd vectors;

  [[nodiscard]] Eigen::MatrixXd within() const { return part->vectors().transpose() * vectors; }
};

std::vector<Images> images_under_k(const Operators& operators, double x, const GroundSpace& ground) {
  std::vector<Images> all;
  double mean = 0;
  for (const GroundPart& part : ground.parts) {
    const ShiftedHamiltonian hamiltonian(operators, part.momentum, x);
    all.push_back({hamiltonian, &part, hamiltonian.diagonal_term().asDiagonal() * part.vectors()});
    mean += all.back().within().trace() / static_cast<double>(ground.size);
  }
  for (Images& images : all) images.vectors -= mean * images.part->vectors();
  return all;
}

/// A forbidden level that is close to the lowest may come in with more. So one counts as reached only if it also has a
/// share of all the weight that K takes out of the ground space.
double least_weight_reached(const std::vector<Images>& all, double states) {
  constexpr double kLeastShare = 1e-11;
  double outside = 0;
  for (const Images& images : all) outside += (images.vectors - images.part->vectors() * images.within()).squaredNorm();
  return std::max(kLeastShare * outside / states, least_weight_seen(all.front().hamiltonian));
}

/// Of one image, in the levels above the ground space.
std::vector<Line> lines_above(const Operator& hamiltonian, const GroundPart& part, const Eigen::VectorXd& image,
                              double least_weight) {
  const auto& [levels, vectors] = part.known;
  std::vector<Line> lines;
  if (levels.size() < hamiltonian.dimension()) lines = lines_of(hamiltonian, vectors, image, least_weight);
  for (Eigen::Index k = part.size; k < levels.size(); ++k)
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

Excitations excitations_by_k(const Operators& operators, double x, const GroundSpace& ground) {
  const std::vector<Images> all = images_under_k(operators, x, ground);
  const Operator& hamiltonian = all.front().hamiltonian;  // all have the same bound
  const auto states = static_cast<double>(ground.size);
  const double least_weight = least_weight_reached(all, states);
  Excitations found{};
  for (const Images& images : all) {
    if (ground.size > 1) found.lines.push_back({0, images.within().squaredNorm() / states});
    for (const auto& image : images.vectors.colwise()) {
      for (const auto& [level, weight] : lines_above(images.hamiltonian, *images.part, image, least_weight))
        found.lines.push_back({level - ground.level, weight / states});
    }
  }
  found.gap = lowest_level_with(found.lines, least_weight / states);
  const double seen = lowest_level_with(found.lines, least_weight_seen(hamiltonian) / states);
  found.faint_level = seen < found.gap - kSameLevel * hamiltonian.bound() ? seen : kUndefined;
  return found;
}

}  // namespace dualym::hamiltonian
