// H = A g^2 K + (B / g^2) (C P - W). K is the sum of j (j + 1) over the links, each with its factor, and W that of tr U
// over the P plaquettes. docs/hamiltonian.md defines the model.
#pragma once

#include <cmath>

#include "dualym/engine/chain/couplings.hpp"

namespace dualym::hamiltonian {

struct Coefficients {
  double electric = 0.5;  ///< A
  double magnetic = 2;    ///< B
  double constant = 2;    ///< C

  /// The geometric mean of the two terms' factors, which is the same at every g^2.
  [[nodiscard]] double energy_scale() const { return std::sqrt(electric * std::abs(magnetic)); }

  bool operator==(const Coefficients&) const = default;
};

/// The couplings at one point. There H = unit (K - x W) + constant, if B is positive.
struct Setting {
  static constexpr int kUncut = -1;

  Setting(const Couplings& point, const Coefficients& its_coefficients)
      : top(std::isinf(point[0]) ? kUncut : static_cast<int>(2 * point[0])),
        g2(point[1]),
        temperature(point[2]),
        coefficients(its_coefficients) {}

  int top;  ///< twice j_max, or kUncut
  double g2;
  double temperature;
  Coefficients coefficients;

  [[nodiscard]] bool is_uncut() const { return top == kUncut; }
  [[nodiscard]] bool is_ground_state() const { return temperature == 0; }
  [[nodiscard]] double x() const { return std::abs(coefficients.magnetic) / coefficients.electric / (g2 * g2); }
  [[nodiscard]] int magnetic_sign() const { return coefficients.magnetic < 0 ? -1 : 1; }
  [[nodiscard]] double unit() const { return coefficients.electric * g2; }
  [[nodiscard]] double constant(int plaquettes) const {
    return coefficients.magnetic * coefficients.constant * plaquettes / g2;
  }
  /// The g^2 that has this x with the usual coefficients.
  [[nodiscard]] double usual_g2() const { return 2 / std::sqrt(x()); }
};

}  // namespace dualym::hamiltonian
