// The random times that the moves draw, and the chance of their tests.
#pragma once

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"

namespace dualym::hamiltonian {

/// Of a product of traces' ratios. If that has overflowed, then it underflows on the way back. Refusing both keeps the
/// balance.
inline double metropolis_chance(double ratio) { return std::isfinite(ratio) ? std::min(1.0, std::abs(ratio)) : 0; }

/// Uniform in (0, 1), with 53 bits.
inline double fine_uniform(SerialRandom& random) {
  const double coarse = random();
  return std::min((coarse + uniform(random())) * 0x1p-32, 1 - 0x1p-53);
}

/// Exponential, with the mean 1.
inline double random_wait(SerialRandom& random) { return -quick_log(fine_uniform(random)); }

/// From 0 up to `end`.
template <class Random>
Tick random_tick(Tick end, Random& random) {
  const Tick high = random();
  const Tick word = high << 32 | random();
  return static_cast<Tick>(boost::multiprecision::uint128_t(word) * end >> 64);
}

/// Anywhere on the circle that does not cross the origin.
inline Window random_window(Tick width, SerialRandom& random) {
  const Tick start = random_tick(kCircle - width, random);
  return {start, start + width};
}

}  // namespace dualym::hamiltonian
