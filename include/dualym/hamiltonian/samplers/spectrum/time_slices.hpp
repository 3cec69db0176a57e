// A foam's spins on a grid of times, which may go round the circle more than once.
#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "dualym/hamiltonian/foam/foam.hpp"

namespace dualym::hamiltonian {

/// The times from which a correlator starts, and those that it then reaches.
struct TimeSlices {
  /// So that a measurement's cost is bounded, however long the period is.
  static constexpr double kMostStarts = 2000;

  /// `lags` counts the lag 0.
  TimeSlices(const Foam& foam, double its_step, std::size_t lags);

  double step;  ///< in the foam's time
  std::size_t starts;
  std::size_t count;
};

/// Calls visit(twice the spin of each link, whether any may differ from the last slice's) for each, in order.
void for_each_slice(Foam& foam, const TimeSlices& slices,
                    const std::function<void(const std::vector<int>&, bool)>& visit);

}  // namespace dualym::hamiltonian
