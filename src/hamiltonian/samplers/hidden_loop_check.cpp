#include "dualym/hamiltonian/samplers/hidden_loop_check.hpp"

#include <algorithm>
#include <cmath>

#include "dualym/hamiltonian/moves/sweep.hpp"
#include "dualym/hamiltonian/samplers/ensemble_plan.hpp"
#include "dualym/hamiltonian/samplers/missed.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Wording kHiddenLoop{
    "hidden-loop",
    "a loop of this graph has K = {loop:.3g}, but the chains can build it only through a plaquette with K = "
    "{plaquette:.3g}, so they may have missed it; 'dualym exact' has no such trouble"};

/// The `loop` move makes a hidden loop that lasts for all time. One that lasts for less needs the heavy plaquettes.
class LoopJudge {
 public:
  LoopJudge(const Model& model, const Point& point)
      : model_(model),
        point_(point),
        setting_(model.at(point.couplings)),
        period_(setting_.unit() * EnsemblePlan::parse(point.vacuum().definition).time) {}

  /// Null if there is none.
  [[nodiscard]] const HiddenLoop* first_that_may_be_missed() const {
    double missed_energy = 0;
    for (const HiddenLoop& hidden : model_.hidden_loops()) {
      if (hidden.two_j > setting_.top || !has_a_barrier(hidden)) continue;
      if (grows_slowly(hidden)) missed_energy += energy_of_its_visits(hidden);
      if (hidden.links.empty() || may_tunnel(hidden) || is_seldom_made(hidden) || matters(missed_energy))
        return &hidden;
    }
    return nullptr;
  }

 private:
  static double barrier_of(const HiddenLoop& hidden) { return hidden.plaquette - hidden.loop; }

  /// There is none if x is as high. Nor does one count at a temperature that carries a chain over it.
  [[nodiscard]] bool has_a_barrier(const HiddenLoop& hidden) const {
    const double barrier = barrier_of(hidden);
    return barrier > setting_.x() && barrier * std::min(period_, kLargestAction / hidden.loop) > kHighestAction;
  }

  /// With it, the ground state may have a partner that no projection parts from it.
  [[nodiscard]] bool may_tunnel(const HiddenLoop& hidden) const {
    return setting_.is_ground_state() && (model_.charges || hidden.loop * period_ < kHighestAction);
  }

  /// Among dense events the move is accepted far less often than the loop's own weight says.
  [[nodiscard]] bool is_seldom_made(const HiddenLoop& hidden) const {
    constexpr double kLeastShare = 0.05;
    constexpr double kEnough = 50;
    const double tries = Sweep::kLoopTries * static_cast<double>(point_.vacuum().sweeps);
    const double wanted = std::min(kEnough, std::floor(kLeastShare * tries * std::exp(-hidden.loop * period_)));
    return static_cast<double>(times_accepted(point_.vacuum().moves, "loop")) < wanted;
  }

  /// Beside a string, a loop may cost nothing.
  [[nodiscard]] double life_of(const HiddenLoop& hidden) const {
    return model_.charges ? period_ : std::min(period_, 1 / hidden.loop);
  }

  /// Its ends wander by about one over the barrier in a sweep.
  [[nodiscard]] bool grows_slowly(const HiddenLoop& hidden) const {
    constexpr double kFewSteps = 3;
    return barrier_of(hidden) * life_of(hidden) > kFewSteps;
  }

  /// Two events make it, in either order, and two more undo it.
  [[nodiscard]] double energy_of_its_visits(const HiddenLoop& hidden) const {
    const double amplitude = 2 * setting_.x() * setting_.x() / barrier_of(hidden);
    return setting_.unit() * amplitude * amplitude * life_of(hidden);
  }

  [[nodiscard]] bool matters(double energy) const {
    constexpr double kMargin = 3;  // for the entries of the maps
    constexpr int kEventsOfAVisit = 4;
    return is_over_a_sigma(kMargin * energy, kEventsOfAVisit, model_, point_);
  }

  const Model& model_;
  const Point& point_;
  Setting setting_;
  double period_;
};

}  // namespace

void check_hidden_loops(const Model& model, Point& point) {
  if (const HiddenLoop* hidden = LoopJudge(model, point).first_that_may_be_missed())
    point.findings.push_back({kHiddenLoop, {{"loop", hidden->loop}, {"plaquette", hidden->plaquette}}});
}

}  // namespace dualym::hamiltonian
