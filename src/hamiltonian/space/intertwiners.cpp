#include "dualym/hamiltonian/space/intertwiners.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "dualym/su2/spin.hpp"

namespace dualym::hamiltonian {
namespace {

/// Racah's unitary coefficient <(j1 j2) j12, j3; j | j1, (j2 j3) j23; j>.
double racah(Algebra& algebra, int j1, int j2, int j3, int j, int j12, int j23) {
  return parity_sign((j1 + j2 + j3 + j) / 2) * std::sqrt(algebra.dimension(j12) * algebra.dimension(j23)) *
         algebra.six_j({j1, j2, j12, j3, j, j23});
}

/// <(j1 j2) j12, j3; j | (j1 j3) j13, j2; j>
double exchange_last_two(Algebra& algebra, int j1, int j2, int j3, int j, int j12, int j13) {
  return parity_sign((j2 + j3 + j12 + j13) / 2) * std::sqrt(algebra.dimension(j12) * algebra.dimension(j13)) *
         algebra.six_j({j2, j1, j12, j3, j, j13});
}

bool differ_between(const Labels& from, const Labels& to, int a, int b) {
  for (int leg = 0; leg < kLegs; ++leg) {
    if (std::abs(from[leg] - to[leg]) != (leg >= a && leg < b ? 1 : 0)) return false;
  }
  return true;
}

// A singlet of two spins 1/2 goes in after the leg a. The first joins that leg, and the second is carried past the legs
// between to join b.
double corner_element(const LegSpins& before, const LegSpins& after, int a, int b, const Labels& from, const Labels& to,
                      Algebra& algebra) {
  if (!differ_between(from, to, a, b)) return 0;
  double value = racah(algebra, from[a], 1, 1, from[a], to[a], 0);
  value *= racah(algebra, a == 0 ? 0 : from[a - 1], before[a], 1, to[a], from[a], after[a]);
  for (int leg = a + 1; leg < b; ++leg)
    value *= exchange_last_two(algebra, to[leg - 1], 1, before[leg], from[leg], from[leg - 1], to[leg]);
  value *= racah(algebra, to[b - 1], 1, before[b], from[b], from[b - 1], after[b]);
  return value * parity_sign((1 + before[b] - after[b]) / 2);
}

}  // namespace

std::vector<Labels> intertwiners(const LegSpins& legs, const Algebra& algebra) {
  std::vector<Labels> partial{Labels{}};
  int left = std::accumulate(legs.begin(), legs.end(), 0);
  for (int leg = 0; leg < kLegs; ++leg) {
    left -= legs[leg];
    std::vector<Labels> longer;
    for (Labels labels : partial) {
      const SpinRange range = algebra.fuse(leg == 0 ? 0 : labels[leg - 1], legs[leg]);
      for (labels[leg] = range.low; labels[leg] <= std::min(range.high, left); labels[leg] += 2)
        longer.push_back(labels);
    }
    partial = std::move(longer);
  }
  return partial;
}

// A link's normalised states bring the root of the ratio of its dimensions, which its two ends share.
std::vector<double> corner_matrix(const LegSpins& before, const LegSpins& after, int a, int b, Algebra& algebra) {
  const double dimensions = algebra.dimension(before[a]) * algebra.dimension(before[b]) /
                            (algebra.dimension(after[a]) * algebra.dimension(after[b]));
  const double scale = std::sqrt(algebra.dimension(1)) * std::sqrt(std::sqrt(dimensions));
  const std::vector<Labels> sources = intertwiners(before, algebra);
  std::vector<double> matrix;
  for (const Labels& to : intertwiners(after, algebra)) {
    for (const Labels& from : sources) matrix.push_back(scale * corner_element(before, after, a, b, from, to, algebra));
  }
  return matrix;
}

}  // namespace dualym::hamiltonian
