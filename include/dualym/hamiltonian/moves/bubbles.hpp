// Takes the short-lived loops out of a part of a foam, and grows new ones. docs/hamiltonian-method.md tells why.
//
// A bubble is an event that raises K by some D, and its inverse as the next event at all its corners. Each corner has
// one intertwiner before it. So a bubble that lasts the time t multiplies the foam's weight by a exp(-D t), where a is
// x^2 times the squares of its corner matrices.
//
// Bubbles are grown from the earliest to the latest. One starts at the rate a / D, and lasts an exponential time of the
// rate D. It is dropped if it would not end before the next event. Their chance is then their weight times exp(-A),
// where A is the integral of the rate at which those start that are not dropped. So growing bubbles puts exp(A) into a
// Hastings ratio, and taking them out exp(-A). This is Rosenbluth's factor.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {

class Bubbles {
 public:
  explicit Bubbles(Foam& foam) : foam_(&foam) {}

  // Each works on one plaquette, and returns its A. It returns nothing if the foam without its bubbles has one, for the
  // two would then not undo each other. The caller must put the foam back after that.
  std::optional<double> remove(int plaquette, const Window& window);
  std::optional<double> grow(int plaquette, const Window& window, SerialRandom& random);

 private:
  /// A time in which no corner has an event.
  struct Lull {
    Window span;
    CornerStates states;
  };
  struct Kind {
    Steps steps;
    double rise;  ///< D
    double rate;  ///< a / D
  };
  struct Bubble {
    Window span;
    Steps steps;
  };

  /// Finds the lulls and the bubbles of the foam as it is.
  void survey(int plaquette, const Window& window);
  /// Empty unless these steps start a bubble.
  [[nodiscard]] std::optional<Kind> kind_of(const CornerStates& states, Steps steps) const;
  const std::vector<Kind>& kinds_in(const Lull& lull);
  /// False if two times fell on one tick.
  bool draw_in(const Lull& lull, SerialRandom& random);
  /// Of `changed_`, in the lulls of the foam without them.
  double rosenbluth_exponent();
  void erase_changed(int site, const Window& window);
  void insert_changed(int corner, const Window& window);

  Foam* foam_;
  const Plaquette* plaquette_ = nullptr;
  std::vector<Lull> lulls_;
  std::vector<Bubble> found_;
  std::vector<Bubble> changed_;  ///< those that go or come
  std::vector<Kind> kinds_;
  std::optional<CornerStates> states_of_the_kinds_;
  Patch patch_;
};

}  // namespace dualym::hamiltonian
