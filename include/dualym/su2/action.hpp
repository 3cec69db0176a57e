// The plaquette actions, and their expansions in characters.
#pragma once

#include <optional>
#include <vector>

namespace dualym {

enum class Action { kHeatKernel, kWilson };

/// Twice the highest plaquette spin; none for the whole series.
using Cutoff = std::optional<int>;

/// The plaquette weight w(U) = sum of a_n chi_n(U), indexed by twice-spin, with a_0 = 1.
struct CharacterExpansion {
  /// With no cut-off, the series runs until its terms are below rounding.
  CharacterExpansion(Action action, double beta, Cutoff cutoff);

  [[nodiscard]] int top() const { return static_cast<int>(a.size()) - 1; }
  /// The least value of w over the group. Its Haar mean is 1.
  [[nodiscard]] double minimum() const;

  std::vector<double> a;
  /// The coefficients of (1/2 tr U) w(U) for the uncut w: (a_(n-1) + a_(n+1)) / 2.
  std::vector<double> plaquette;
  /// The slopes of those two in beta.
  std::vector<double> a_slope;
  std::vector<double> plaquette_slope;
};

/// How many entries the spin distribution has: every spin up to the cut-off, or up to j = 4 without one.
inline int distribution_size(Cutoff cutoff) { return cutoff.value_or(8) + 1; }

}  // namespace dualym
