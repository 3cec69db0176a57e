// What excited states may still add to the results of a ground state, as its warm ensembles show it.
// docs/hamiltonian-method.md derives the bounds.
#pragma once

#include <string>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/hamiltonian/samplers/projection.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

/// The bias of one result.
struct Residue {
  Group group = kOfTheVacuum;
  std::string name;
  double sigma = 0;  ///< of the result
  // With what it rests on moved by two sigmas towards less, and by one towards more.
  double least = 0;
  double most = 0;
  double decays = 0;                  ///< the group's time, over the decay time of those states; if in doubt, too many
  std::vector<std::string> noisiest;  ///< the ensembles that must run on to bring the two bounds together

  /// Whether it is known to be over some size. Running on would not change that.
  [[nodiscard]] bool is_surely_over(double size) const {
    constexpr double kNarrow = 1.5;
    return least > size || (most > size && most < kNarrow * least);
  }
};

/// From what a mean has more at a half and at a quarter of the time. One state adds A q, A q^2 and A q^4 at a quarter,
/// a half and the whole. A band of states falls more slowly, by up to the factor `slower`.
Residue with_bounds_from_excesses(Residue residue, const Estimate& twice, const Estimate& four_times, double slower);

/// Those of the vacuum come first, then the ladder's, and then the flux tube's.
std::vector<Residue> residues_at(const Model& model, const Point& point);

/// The times that a point has now. A group that it lacks has its first guess.
Times times_at(const Model& model, const Point& point);

}  // namespace dualym::hamiltonian
