#include "dualym/hamiltonian/moves/twin_law.hpp"

namespace dualym::hamiltonian {

double TwinLaw::chance_of_rising(const Plaquette& plaquette, int link, const std::array<SiteState, 2>& ends,
                                 Steps others) const {
  const auto amplitude = [&](bool rises) {
    const Steps steps = with_step(others, link, rises);
    return table_->transition(ends[0], plaquette.turn_at(link, steps)).size *
           table_->transition(ends[1], plaquette.turn_at(plaquette.corner_after(link), steps)).size;
  };
  const double rising = kChanceOfRising * amplitude(true);
  const double total = rising + (1 - kChanceOfRising) * amplitude(false);
  return total > 0 ? rising / total : kChanceOfRising;
}

Steps TwinLaw::rising_where_they_can(const Plaquette& plaquette, const CornerStates& states) const {
  Steps steps = 0;
  for (int side = 0; side < plaquette.length(); ++side)
    steps |= (table_->legs(states[side])[plaquette.corners[side].out] < top_ ? 1U : 0U) << side;
  return steps;
}

double TwinLaw::weight_of(const Plaquette& plaquette, const CornerStates& states, Steps steps) const {
  double weight = 1;
  for (int side = 0; side < plaquette.length(); ++side) {
    weight *= table_->transition(states[side], plaquette.turn_at(side, steps)).size *
              (step_of(steps, side) > 0 ? kWeightOfRising : 1);
  }
  return weight;
}

TwinLaw::Choice TwinLaw::draw(const Plaquette& plaquette, const CornerStates& states,
                              const std::optional<Steps>& barred, SerialRandom& random) const {
  Steps chosen = rising_where_they_can(plaquette, states);
  if (top_ == 1) return {chosen, 1};
  double its_weight = 0;
  double total = 0;
  Hops(plaquette, states, top_, *table_).for_each([&](Steps steps) {
    if (steps == barred) return;
    const double weight = weight_of(plaquette, states, steps);
    total += weight;
    if (its_weight > 0 && !happens(weight / total, random)) return;
    chosen = steps;
    its_weight = weight;
  });
  return {chosen, total > 0 ? its_weight / total : 1};
}

double TwinLaw::chance_of(const Plaquette& plaquette, const CornerStates& states, Steps steps) const {
  double total = 0;
  Hops(plaquette, states, top_, *table_).for_each([&](Steps other) { total += weight_of(plaquette, states, other); });
  if (total == 0) return steps == rising_where_they_can(plaquette, states) ? 1 : 0;
  return weight_of(plaquette, states, steps) / total;
}

}  // namespace dualym::hamiltonian
