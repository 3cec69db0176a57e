#include "dualym/euclidean/foam/link_tensor.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "dualym/euclidean/foam/intertwiners.hpp"
#include "dualym/euclidean/foam/vertex_graph.hpp"
#include "dualym/euclidean/tensor/tensor.hpp"
#include "dualym/su2/wigner.hpp"

namespace dualym::euclidean {
namespace {

/// The first few spins coupled to a total. Each entry's total m is fixed by its indices.
struct PartialCoupling {
  int total = 0;
  std::vector<double> entries{1};
};

PartialCoupling couple(const PartialCoupling& before, const std::vector<int>& two_m, int n, int total) {
  std::vector<double> clebsch_gordan;
  for (int m = -before.total; m <= before.total; m += 2) {
    for (int added = -n; added <= n; added += 2) {
      clebsch_gordan.push_back(parity_sign((before.total - n + m + added) / 2) * std::sqrt(total + 1) *
                               three_j({before.total, n, total}, {m, added, -m - added}));
    }
  }
  PartialCoupling after{total, std::vector<double>(before.entries.size() * (n + 1))};
  for (std::size_t k = 0; k < before.entries.size(); ++k) {
    if (before.entries[k] == 0) continue;
    const std::size_t row = (two_m[k] + before.total) / 2;
    for (int index = 0; index <= n; ++index) {
      after.entries[k * (n + 1) + index] = before.entries[k] * clebsch_gordan[row * (n + 1) + index];
    }
  }
  return after;
}

}  // namespace

LinkTensor::LinkTensor(const std::vector<int>& two_j) {
  std::array<int, kMostLegs> rest{};
  std::copy(two_j.begin(), two_j.end(), rest.begin());
  const SpinRange last_two = coupled({rest[5], rest[6]});
  for (int joint = last_two.low; joint <= last_two.high; joint += 2) {
    dimension += intertwiner_count({rest[0], rest[1], rest[2], rest[3], rest[4], joint});
  }
  double size = dimension;
  for (const int n : two_j) size *= n + 1;
  if (size > kMostEntries) throw TooLarge("the spins round one link are too high for its tensor to be stored");

  std::vector<PartialCoupling> couplings(1);
  std::vector<int> two_m{0};
  for (std::size_t leg = 0; leg < two_j.size(); ++leg) {
    const int n = std::exchange(rest[leg], 0);
    std::vector<PartialCoupling> longer;
    for (const PartialCoupling& coupling : couplings) {
      const SpinRange totals =
          coupled({coupling.total, n}) & coupled({rest[1], rest[2], rest[3], rest[4], rest[5], rest[6]});
      for (int total = totals.low; total <= totals.high; total += 2)
        longer.push_back(couple(coupling, two_m, n, total));
    }
    couplings = std::move(longer);
    std::vector<int> sums;
    for (const int m : two_m) {
      for (int added = -n; added <= n; added += 2) sums.push_back(m + added);
    }
    two_m = std::move(sums);
  }
  for (const PartialCoupling& vector : couplings)
    entries.insert(entries.end(), vector.entries.begin(), vector.entries.end());
}

}  // namespace dualym::euclidean
