// The electric weight of one link over one step of time.
//
// The exact weight is the heat kernel of exp(-tau j (j + 1)). Wilson's weight exp(coupling tr U' U^dagger / 2) stands
// for it, at the coupling that is exact for spin 1/2. That leaves an error of the order tau^2 in every mean.
#pragma once

namespace dualym::hamiltonian {

/// Of tr U / 2 under Wilson's weight. Its mean is I_2 / I_1, and the others are that mean's derivatives.
struct TraceMoments {
  explicit TraceMoments(double coupling);

  double distance = 0;  ///< 1 less the mean
  double variance = 0;
  double third = 0;  ///< cumulant

  [[nodiscard]] double mean() const { return 1 - distance; }
};

class WilsonStep {
 public:
  /// Over some steps of a link U. M is the mean of the link at the slices nearby, and f the part of M that is tangent
  /// to the group at U. All products are half traces.
  struct Means {
    double distance = 0;       ///< 1 - U' U
    double overlap = 0;        ///< U M
    double electric_pull = 0;  ///< f times the sum of the two neighbours in time
    double magnetic_pull = 0;  ///< f times the staples' term in the weight, over the coupling
  };

  explicit WilsonStep(double tau);

  /// It is a float, as the kernels take it.
  [[nodiscard]] float coupling() const { return coupling_; }
  /// Minus the derivative in tau of the logarithm of a step's weight. Its mean is that of j (j + 1).
  [[nodiscard]] double plain_estimate(const Means& means) const;
  /// That with a term of zero mean, which takes away the noise of the fast modes.
  [[nodiscard]] double virial_estimate(const Means& means) const;
  /// The derivative of that in tau, while the magnetic term grows in proportion.
  [[nodiscard]] double slope_of_the_virial(const Means& means) const;

 private:
  [[nodiscard]] double virial_distance(const Means& means) const;

  double tau_;
  float coupling_;
  TraceMoments moments_;
  double slope_;      ///< of the coupling in tau
  double curvature_;  ///< the second derivative
};

}  // namespace dualym::hamiltonian
