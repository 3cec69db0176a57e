// How the plaquette move chooses each link's twin spin, which is 1/2 above or below its own.
//
// Any law will do, as long as its chances enter the weights. This one follows the amplitude of a hop, and so wastes no
// time on twins that cannot be reached. It leans to the lower spin, since that costs less K.
#pragma once

#include <array>
#include <optional>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {

class TwinLaw {
 public:
  /// The steps from each link's own spin to its twin, and the chance that they were drawn.
  struct Choice {
    Steps steps;
    double chance;
  };

  explicit TwinLaw(const Foam& foam) : table_(&foam.table()), top_(foam.top) {}

  /// For a link whose corners tell nothing. This and kWeightOfRising were tuned on docs/performance.md's benchmarks.
  static constexpr double kChanceOfRising = 0.4;

  /// For one link that has both twins, from the states at its two ends and the steps to the other links' twins.
  [[nodiscard]] double chance_of_rising(const Plaquette& plaquette, int link, const std::array<SiteState, 2>& ends,
                                        Steps others) const;

  // For all of a plaquette's links at once.
  /// If no hop is open but the barred one, every link rises that can.
  Choice draw(const Plaquette& plaquette, const CornerStates& states, const std::optional<Steps>& barred,
              SerialRandom& random) const;
  /// With none barred.
  [[nodiscard]] double chance_of(const Plaquette& plaquette, const CornerStates& states, Steps steps) const;

 private:
  static constexpr double kWeightOfRising = 0.6;

  [[nodiscard]] Steps rising_where_they_can(const Plaquette& plaquette, const CornerStates& states) const;
  [[nodiscard]] double weight_of(const Plaquette& plaquette, const CornerStates& states, Steps steps) const;

  SiteTable* table_;
  int top_;
};

}  // namespace dualym::hamiltonian
