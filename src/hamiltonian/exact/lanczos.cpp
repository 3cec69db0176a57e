#include "dualym/hamiltonian/exact/lanczos.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/support/limits.hpp"
#include "dualym/engine/support/portable_math.hpp"

namespace dualym::hamiltonian {
namespace {

/// The three-term recurrence, from a vector of length 1.
class Recurrence {
 public:
  Recurrence(const Operators& operators, double x, Eigen::VectorXd start)
      : operators_(operators), x_(x), last_(Eigen::VectorXd::Zero(start.size())), current_(std::move(start)) {}

  [[nodiscard]] const Eigen::VectorXd& current() const { return current_; }
  [[nodiscard]] Eigen::Index steps() const { return std::ssize(diagonal_); }
  /// The length of what the last step left outside the space.
  [[nodiscard]] double remainder() const { return beside_.back(); }

  /// `excluded` may be null.
  void step(const Eigen::VectorXd* excluded) {
    operators_.apply(x_, current_, next_);
    diagonal_.push_back(next_.dot(current_));
    next_ -= diagonal_.back() * current_ + (beside_.empty() ? 0 : beside_.back()) * last_;
    if (excluded != nullptr) next_ -= excluded->dot(next_) * *excluded;
    beside_.push_back(next_.norm());
    last_.swap(current_);
    current_ = next_ / std::max(beside_.back(), 1e-300);
  }

  [[nodiscard]] Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> ritz() const {
    Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
    solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal_.data(), steps()),
                                  Eigen::VectorXd::Map(beside_.data(), steps() - 1));
    return solver;
  }

 private:
  const Operators& operators_;
  double x_;
  Eigen::VectorXd last_;
  Eigen::VectorXd current_;
  Eigen::VectorXd next_;
  std::vector<double> diagonal_;
  std::vector<double> beside_;
};

/// Mostly on the states of low K, and with a part in every one, whatever its symmetry.
Eigen::VectorXd first_guess(const Operators& operators) {
  Eigen::VectorXd guess(operators.electric.size());
  const double lowest = operators.electric.minCoeff();
  for (Eigen::Index k = 0; k < guess.size(); ++k)
    guess[k] = (uniform(philox({}, static_cast<std::uint32_t>(k), 0)[0]) - 0.3) *
               quick_exp((lowest - operators.electric[k]) / 2);
  return guess.normalized();
}

double scale_of(const Operators& operators, double x) { return 1 + x + operators.electric.minCoeff(); }

}  // namespace

GroundState ground_state(const Operators& operators, double x) {
  constexpr int kMostRestarts = 2000;
  const double tolerance = 1e-9 * scale_of(operators, x);
  // The floats round only the correction to a start, so the last round must begin close to the end.
  const double close = 1e5 * tolerance;
  GroundState best{0, first_guess(operators)};
  Eigen::MatrixXf kept(best.vector.size(), kKeptVectors);
  for (int restart = 0; restart < kMostRestarts; ++restart) {
    Recurrence recurrence(operators, x, best.vector);
    Eigen::VectorXd lowest;
    double residual = kInfinity;
    double first_residual = kInfinity;
    while (recurrence.steps() < kKeptVectors && residual > (first_residual > close ? close / 100 : tolerance)) {
      kept.col(recurrence.steps()) = recurrence.current().cast<float>();
      recurrence.step(nullptr);
      const auto ritz = recurrence.ritz();
      best.energy = ritz.eigenvalues()[0];
      lowest = ritz.eigenvectors().col(0);
      residual = std::abs(recurrence.remainder() * lowest[lowest.size() - 1]);
      if (recurrence.steps() == 1) first_residual = residual;
    }
    best.vector *= lowest[0];
    for (Eigen::Index k = 1; k < lowest.size(); ++k) best.vector += lowest[k] * kept.col(k).cast<double>();
    best.vector.normalize();
    if (first_residual <= close && residual <= tolerance) return best;
  }
  throw std::runtime_error("the method of Lanczos has not converged: the two lowest states are too close");
}

std::vector<Excitation> excitations_by_k(const Operators& operators, double x, const GroundState& ground) {
  constexpr int kMostSteps = 1500;
  constexpr int kStepsBetweenLooks = 10;
  constexpr double kLeastShare = 1e-11;  // of the weight; rounding lets in states of other symmetries with far less
  Eigen::VectorXd start = operators.electric.cwiseProduct(ground.vector);
  start -= ground.vector.dot(start) * ground.vector;
  const double variance = start.squaredNorm();
  if (variance == 0) return {};

  const double tolerance = 1e-7 * scale_of(operators, x);
  Recurrence recurrence(operators, x, start.normalized());
  while (recurrence.steps() < kMostSteps) {
    recurrence.step(&ground.vector);
    if (recurrence.steps() % kStepsBetweenLooks != 0 && recurrence.remainder() > tolerance) continue;
    const auto ritz = recurrence.ritz();
    std::vector<Excitation> found;
    double residual = 0;
    for (Eigen::Index k = 0; k < recurrence.steps(); ++k) {
      const double share = std::pow(ritz.eigenvectors()(0, k), 2);
      if (share < kLeastShare) continue;
      if (found.empty()) residual = std::abs(recurrence.remainder() * ritz.eigenvectors()(recurrence.steps() - 1, k));
      found.push_back({ritz.eigenvalues()[k] - ground.energy, variance * share});
    }
    if (residual <= tolerance) return found;
  }
  throw std::runtime_error("the method of Lanczos has not converged for the gap");
}

}  // namespace dualym::hamiltonian
