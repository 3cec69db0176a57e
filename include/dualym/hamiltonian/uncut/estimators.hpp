// The means of K and W that paths of link variables give. docs/uncut.md derives them.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/hamiltonian/links/path_weight.hpp"
#include "dualym/hamiltonian/links/paths.hpp"

namespace dualym::hamiltonian {

using ByWalker = std::array<double, kWalkers>;

double mean_of(const ByWalker& values);
/// The walkers are independent, so this has no bias.
double covariance_of(const ByWalker& first, const ByWalker& second);

/// One term of H, for each of its links or plaquettes and in all.
struct Term {
  std::vector<double> map;  ///< the mean over the walkers
  ByWalker total{};
};

/// The total is K, and the map has j (j + 1).
struct ElectricTerm : Term {
  ByWalker plain_total{};  ///< the derivative of the weight's logarithm itself, which is far more noisy
  double slope = 0;        ///< of the total in the length of these steps, which is in units of 1 / (A g^2)
};

class Estimators {
 public:
  Estimators(const PathKernels& kernels, const PathWeight& weight, Paths& paths);

  /// The map has tr U / 2, and the total is W.
  Term magnetic(Slices slices);
  /// From the steps that start at these slices.
  ElectricTerm electric(Slices slices);
  /// K applied to the trial state, over that state, as a mean over the walkers.
  double electric_of_the_trial(std::int64_t slice);

 private:
  const PathKernels& kernels_;
  const PathWeight& weight_;
  Paths& paths_;
  std::vector<WalkerNumbers> sums_;
  std::vector<StepSums> step_sums_;
};

}  // namespace dualym::hamiltonian
