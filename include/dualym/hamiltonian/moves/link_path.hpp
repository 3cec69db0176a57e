// The spin of one link between fixed events, drawn by its electric weight alone.
#pragma once

#include <array>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::hamiltonian {

class LinkPath {
 public:
  /// The sum of exp(-factor * integral of j (j + 1)) over the paths between two spins.
  ScaledReal sum_between(const Foam& foam, const Window& window, int first, int last);

  /// The same over the closed paths round the circle that start on a spin of this parity.
  ScaledReal sum_round(const Foam& foam, int parity);

  /// Draws one of the paths of the last sum, which must not be 0.
  void draw(const Foam& foam, SerialRandom& random);

  double factor = 1;  ///< the link's, in K
  std::vector<Tick> times;
  // What was drawn.
  int first_spin = 0;
  std::vector<int> steps;

 private:
  using BySpin = std::array<double, kMaxTwoJ + 2>;

  /// Fills rest_[k] for these spins from the next, and returns the factor that it has left out.
  ScaledReal weigh_stretch(std::size_t k, int lowest, int highest, int last, double span);

  std::vector<BySpin> rest_;      ///< the weight from each event on, by the spin after it
  std::vector<double> by_first_;  ///< after sum_round(), for the spins of its parity
  int parity_ = 0;
};

}  // namespace dualym::hamiltonian
