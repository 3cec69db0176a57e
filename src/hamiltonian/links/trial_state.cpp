#include "dualym/hamiltonian/links/trial_state.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "dualym/hamiltonian/links/wilson_step.hpp"

namespace dualym::hamiltonian {
namespace {

/// The factor of least energy for one plaquette by itself, by ternary search. In a surface the traces of such a state
/// are independent, so it is also the best for the whole lattice.
double best_factor(double loop, double x) {
  constexpr int kSearches = 40;
  const auto energy = [&](double factor) { return TraceMoments(4 * factor).mean() * (loop * factor - 2 * x); };
  double low = 0;
  double high = std::min(2 * x / loop, 1 + std::sqrt(3 * x / loop));
  for (int search = 0; search < kSearches; ++search) {
    const double third = (high - low) / 3;
    if (energy(low + third) < energy(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return (low + high) / 2;
}

}  // namespace

std::vector<double> trial_factors(const Lattice& lattice, const Setting& setting) {
  // There the plaquettes also order one another. At weak coupling the best is sqrt(2/3).
  constexpr double kInThreeDimensions = 0.85;
  const double scale = setting.magnetic_sign() * (lattice.dimensions() == 3 ? kInThreeDimensions : 1);
  std::map<double, double> by_loop;
  std::vector<double> factors;
  for (const Plaquette& plaquette : lattice.plaquettes) {
    if (!by_loop.contains(plaquette.loop)) by_loop[plaquette.loop] = best_factor(plaquette.loop, setting.x());
    factors.push_back(scale * by_loop[plaquette.loop]);
  }
  return factors;
}

}  // namespace dualym::hamiltonian
