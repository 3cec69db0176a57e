// The intertwiners of a link, as explicit tensors.
#pragma once

#include <vector>

namespace dualym::euclidean {

/// A real orthonormal basis of the invariant tensors on some spins, in magnetic indices.
struct LinkTensor {
  /// Couples the spins one after another. Throws TooLarge beyond kMostEntries, which six legs of spin 2 still fit.
  explicit LinkTensor(const std::vector<int>& two_j);

  static constexpr double kMostEntries = 4e6;

  int dimension = 0;
  /// The index of the basis vector runs slowest, then one index for each spin, from m = -j to j.
  std::vector<double> entries;
};

}  // namespace dualym::euclidean
