#pragma once

#include <string>
#include <vector>

namespace dualym {

/// A measured quantity. One with an index, such as the spin distribution, takes several columns.
struct Observable {
  std::string name;
  int width = 1;
};
using Observables = std::vector<Observable>;

inline int column_count(const Observables& observables) {
  int count = 0;
  for (const Observable& observable : observables) count += observable.width;
  return count;
}

/// Every sampler's columns begin with these.
inline constexpr int kSpinColumn = 0;
inline constexpr int kPlaquetteColumn = 1;
inline constexpr int kDistributionColumn = 2;

/// What one sweep yields.
struct Measurement {
  int sign = 1;
  std::vector<double> values;
  /// Empty, or terms of zero mean to add to sign * values, which cancel part of their noise.
  std::vector<double> corrections;
};

}  // namespace dualym
