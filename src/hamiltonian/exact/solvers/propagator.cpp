// For an X with its levels between -1 and 1, exp(-i z X) = J_0(z) + 2 sum over n > 0 of (-i)^n J_n(z) T_n(X).

#include "dualym/hamiltonian/exact/solvers/propagator.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

namespace dualym::hamiltonian {
namespace {

/// Without their powers of -i. Beyond n = z they fall faster than exponentially, and no T_n is over 1.
std::vector<double> coefficients_for(double z) {
  constexpr double kNegligible = 1e-17;
  std::vector<double> coefficients{boost::math::cyl_bessel_j(0, z)};
  for (int n = 1; n <= z + 1 || std::abs(coefficients.back()) > kNegligible; ++n)
    coefficients.push_back(2 * boost::math::cyl_bessel_j(n, z));
  return coefficients;
}

/// T_n(X) times a vector, for n = 0, 1 and so on.
class Polynomials {
 public:
  Polynomials(const Operator& hamiltonian, const VectorView& start)
      : hamiltonian_(hamiltonian), last_(Eigen::VectorXd::Zero(start.size())), current_(start) {}

  static double half_width(const Operator& hamiltonian) { return (hamiltonian.bound() - hamiltonian.floor()) / 2; }

  [[nodiscard]] const Eigen::VectorXd& current() const { return current_; }

  // T_1 = X T_0, and then T_n+1 = 2 X T_n - T_n-1.
  void step() {
    const Threads& threads = hamiltonian_.threads();
    const double factor = (std::exchange(is_first_, false) ? 1 : 2) / half_width(hamiltonian_);
    Eigen::VectorXd& next = last_;
    scale(threads, -1 / factor, next);
    hamiltonian_.add_product(current_, next);
    add_multiple(threads, -(hamiltonian_.bound() + hamiltonian_.floor()) / 2, current_, next);
    scale(threads, factor, next);
    current_.swap(next);
  }

 private:
  const Operator& hamiltonian_;
  Eigen::VectorXd last_;
  Eigen::VectorXd current_;
  bool is_first_ = true;
};

/// Adds i^power times a multiple of a real vector.
void add_turned(const Threads& threads, int power, double factor, const Eigen::VectorXd& vector, ComplexState& sum) {
  const int quarters = (power % 4 + 4) % 4;
  add_multiple(threads, quarters < 2 ? factor : -factor, vector, sum.col(quarters % 2));
}

void apply_series(const Operator& hamiltonian, const std::vector<double>& coefficients, ComplexState& state) {
  ComplexState sum = ComplexState::Zero(state.rows(), 2);
  for (int part = 0; part < 2; ++part) {
    if (state.col(part).isZero(0)) continue;
    Polynomials polynomials(hamiltonian, state.col(part));
    for (int n = 0; n < std::ssize(coefficients); ++n) {
      if (n > 0) polynomials.step();
      add_turned(hamiltonian.threads(), part - n, coefficients[n], polynomials.current(), sum);
    }
  }
  state.swap(sum);
}

}  // namespace

void evolve(const Operator& hamiltonian, double time, ComplexState& state) {
  constexpr double kPhaseOfAStep = 500;  // a Bessel function's cost grows with it
  const double phase = Polynomials::half_width(hamiltonian) * time;
  const int steps = static_cast<int>(std::ceil(phase / kPhaseOfAStep));
  if (steps == 0) return;
  const std::vector<double> coefficients = coefficients_for(phase / steps);
  for (int step = 0; step < steps; ++step) apply_series(hamiltonian, coefficients, state);
  if (!(std::abs(state.norm() - 1) <= kToleranceOfAQuench))
    throw std::runtime_error("the evolution has not kept the state's length");
}

}  // namespace dualym::hamiltonian
