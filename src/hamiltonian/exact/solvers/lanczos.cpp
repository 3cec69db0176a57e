#include "dualym/hamiltonian/exact/solvers/lanczos.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "dualym/hamiltonian/exact/solvers/lanczos_matrix.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Eigen::Index kMostSteps = 20'000;

/// Takes a vector's part along a direction of length 1 out of it, and returns that part.
double take_out(const Threads& threads, const VectorView& direction, Eigen::VectorXd& vector) {
  const double part = dot(threads, direction, vector);
  add_multiple(threads, -part, direction, vector);
  return part;
}

void project_out(const Threads& threads, const Eigen::MatrixXd& known, Eigen::VectorXd& vector) {
  for (const auto& other : known.colwise()) take_out(threads, other, vector);
}

/// The three-term recurrence. It is never restarted before it has converged, since it parts close levels only slowly,
/// and a restart would lose what it has gained.
class Recurrence {
 public:
  Recurrence(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd start)
      : hamiltonian_(hamiltonian),
        known_(known),
        last_(Eigen::VectorXd::Zero(start.size())),
        current_(std::move(start)) {
    project_out(hamiltonian.threads(), known_, current_);
    current_.normalize();
  }

  [[nodiscard]] const Eigen::VectorXd& current() const { return current_; }
  [[nodiscard]] const LanczosMatrix& matrix() const { return matrix_; }

  void step() {
    if (matrix_.size() == kMostSteps) throw std::runtime_error("the method of Lanczos has not converged");
    Eigen::VectorXd& next = last_;
    const Threads& threads = hamiltonian_.threads();
    if (matrix_.size() > 0) scale(threads, -matrix_.remainder(), next);
    hamiltonian_.add_product(current_, next);
    matrix_.diagonal.push_back(take_out(threads, current_, next));
    // The rounding of a sum over a million states is far above the residual that is sought. A second pass removes it.
    matrix_.diagonal.back() += take_out(threads, current_, next);
    project_out(threads, known_, next);
    matrix_.beside.push_back(std::sqrt(dot(threads, next, next)));
    if (matrix_.remainder() > 0) scale(threads, 1 / matrix_.remainder(), next);
    current_.swap(next);
  }

  /// Lengthens it by a share, and by at least one step, but not beyond the end of the space that the start reaches.
  void grow_by(double share) {
    const auto goal = static_cast<Eigen::Index>((1 + share) * static_cast<double>(matrix_.size()));
    do {
      step();
    } while (matrix_.size() < goal && matrix_.remainder() > kResidual * hamiltonian_.bound());
  }

 private:
  const Operator& hamiltonian_;
  const Eigen::MatrixXd& known_;
  Eigen::VectorXd last_;
  Eigen::VectorXd current_;
  LanczosMatrix matrix_;
};

/// How much a recurrence grows between two looks at its lowest level. That is one step while vectors are kept.
constexpr double kGrowthBetweenLooks = 1.0 / kKeptVectors;

/// An eigenvector, by its parts along the vectors of Lanczos.
struct Combination {
  Eigen::VectorXd parts;
  bool floats_suffice;  ///< the kept vectors give it far more closely than the start does
};

/// Of the lowest level. The first vectors go into `kept`.
Combination lowest_combination(Recurrence recurrence, double bound, Eigen::MatrixXf& kept) {
  // Among close levels, a small residual takes a large correction, whose rounding to floats would undo the gain.
  constexpr double kLeastGain = 100;
  const LanczosMatrix& matrix = recurrence.matrix();
  while (true) {
    if (matrix.size() < kept.cols()) kept.col(matrix.size()) = recurrence.current().cast<float>();
    recurrence.grow_by(kGrowthBetweenLooks);
    const Eigen::VectorXd parts = matrix.lowest_vector(bound);
    const double residual = std::abs(matrix.remainder() * parts[parts.size() - 1]) / bound;
    const double first_residual = matrix.beside.front() / bound;
    const double rounding = std::numeric_limits<float>::epsilon() / 4 * parts.tail(parts.size() - 1).norm();
    const bool floats_suffice = matrix.size() <= kept.cols() && kLeastGain * rounding <= first_residual;
    if (residual <= (matrix.size() == 1 ? kResidual : kResidual / 2)) return {parts, floats_suffice};
    // Floats round the correction to the start, so to go further is of no use until that is the new start.
    if (floats_suffice && residual <= rounding) return {parts, true};
  }
}

Eigen::VectorXd combined_by_rerun(Recurrence recurrence, const Eigen::VectorXd& parts) {
  Eigen::VectorXd sum = parts[0] * recurrence.current();
  for (const double part : parts.tail(parts.size() - 1)) {
    recurrence.step();
    sum += part * recurrence.current();
  }
  return sum;
}

/// A few would seldom spare the second run, so it is all or none.
int vectors_to_keep(Eigen::Index size, double room) {
  const double bytes = static_cast<double>(size) * (kWorkingVectors * sizeof(double) + kKeptVectors * sizeof(float));
  return bytes <= room ? kKeptVectors : 0;
}

}  // namespace

Eigen::VectorXd lowest_eigenvector(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd start,
                                   double room) {
  constexpr int kMostRounds = 30;
  Eigen::MatrixXf kept(start.size(), vectors_to_keep(start.size(), room));
  for (int round = 0; round < kMostRounds; ++round) {
    project_out(hamiltonian.threads(), known, start);
    start.normalize();
    const auto [parts, floats_suffice] = lowest_combination({hamiltonian, known, start}, hamiltonian.bound(), kept);
    if (parts.size() == 1) return start;  // its residual was measured, where any other is only foretold
    if (!floats_suffice) {
      start = combined_by_rerun({hamiltonian, known, start}, parts);
    } else {
      start *= parts[0];
      for (Eigen::Index k = 1; k < parts.size(); ++k) start += parts[k] * kept.col(k).cast<double>();
    }
  }
  throw std::runtime_error("the method of Lanczos has not converged for the ground state");
}

std::optional<double> clearance_above(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd start,
                                      double floor, double window) {
  // A random vector's part in a given direction is under p / sqrt(n) with a chance of about p.
  constexpr double kChanceOfAMiss = 1e-6;
  constexpr double kShareOfTheDistance = 1.0 / 16;  // to the next level; a larger one takes longer to prove
  const double least_weight = kChanceOfAMiss * kChanceOfAMiss / static_cast<double>(start.size());
  Recurrence recurrence(hamiltonian, known, std::move(start));
  while (true) {
    recurrence.grow_by(kGrowthBetweenLooks);
    const double distance = recurrence.matrix().lowest_level(hamiltonian.bound()) - floor;
    if (distance < 2 * window) return {};
    const double clearance = std::max(window, kShareOfTheDistance * distance);
    if (recurrence.matrix().most_weight_up_to(floor + clearance) < least_weight) return clearance;
  }
}

std::vector<Line> lines_of(const Operator& hamiltonian, const Eigen::MatrixXd& known, Eigen::VectorXd vector,
                           double least_weight) {
  constexpr double kGrowthBetweenSpectra = 0.2;
  project_out(hamiltonian.threads(), known, vector);
  const double whole = vector.squaredNorm();
  if (whole <= least_weight) return {};

  Recurrence recurrence(hamiltonian, known, std::move(vector));
  const LanczosMatrix& matrix = recurrence.matrix();
  while (true) {
    recurrence.grow_by(kGrowthBetweenSpectra);
    const auto [levels, first, last] = matrix.spectrum();
    std::vector<Line> lines;
    for (Eigen::Index k = 0; k < levels.size(); ++k) lines.push_back({levels[k], whole * first[k] * first[k]});
    const auto lowest = std::ranges::find_if(lines, [&](const Line& line) { return line.weight > least_weight; });
    if (lowest == lines.end()) return lines;
    const double residual = std::abs(matrix.remainder() * last[lowest - lines.begin()]);
    if (residual <= kResidual * hamiltonian.bound()) return lines;
  }
}

}  // namespace dualym::hamiltonian
