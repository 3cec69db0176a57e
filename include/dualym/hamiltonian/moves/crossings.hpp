// Proposes to add or remove the events by which a string that winds crosses a strip.
//
// A crossing has one event on each of the strip's faces. The first may be anywhere. Each later one widens the part that
// has crossed at one of its two ends, and follows after about the time for which K allows its kinks.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"

namespace dualym::hamiltonian {

class Crossings {
 public:
  struct FaceEvent {
    Tick time;
    int face;  ///< its place in the strip
  };

  explicit Crossings(Foam& foam) : foam_(&foam) {}

  /// Reads the strip's events in a window. Proposals change this copy, and not the foam.
  void read(const Strip& strip, const Window& window);
  /// Adds or removes a crossing with equal chances. Returns its factor in the Hastings ratio, with x for each event, or
  /// 0 if it fails.
  double propose(SerialRandom& random);
  /// The events of the last proposal.
  [[nodiscard]] const std::vector<FaceEvent>& toggled() const { return toggled_; }

 private:
  [[nodiscard]] bool is_a_crossing(std::span<const FaceEvent> events) const;
  /// The places in `events_` at which a crossing starts.
  [[nodiscard]] std::vector<std::size_t> starts() const;
  /// x to the power of its events, over the density with which add() draws it.
  [[nodiscard]] double weight_over_density(std::span<const FaceEvent> crossing) const;
  double add(SerialRandom& random);
  double remove(SerialRandom& random);

  Foam* foam_;
  int faces_ = 0;
  double cost_of_kinks_ = 0;  ///< the K that a string has more while it is partly across
  Window window_;
  std::vector<FaceEvent> events_;
  std::vector<FaceEvent> toggled_;
};

}  // namespace dualym::hamiltonian
