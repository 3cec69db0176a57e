// Redraws all of one plaquette's events at once, in a window or round the whole circle of time.
// docs/hamiltonian-method.md gives the method.
//
// Each of its links is given a twin spin, 1/2 above or below its own, which is carried through the neighbours'
// events. The foam and its twin are then the two levels of a path, whose hops are the plaquette's events. That path is
// drawn from its exact law, with a typical element for each corner matrix. A Metropolis test puts in the true traces.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/twin_law.hpp"
#include "dualym/hamiltonian/moves/two_level_path.hpp"
#include "dualym/hamiltonian/space/hops.hpp"

namespace dualym::hamiltonian {

class PlaquetteMove {
 public:
  /// Each is a sum of what happened less what was expected, given the past.
  enum Control { kHopsDrawn, kActionDrawn, kHopsAccepted, kActionAccepted, kControls };

  explicit PlaquetteMove(Foam& foam) : foam_(&foam), twin_law_(foam) {}

  // Each returns whether the foam changed. `controls` may be null.
  /// The spins stay as they are at both ends of the window.
  bool attempt(int plaquette, const Window& window, SerialRandom& random, ControlVariates* controls);
  /// Keeps the plaquette's bubbles, and redraws those to higher spins inside them. attempt() reaches such a one only if
  /// its window starts inside the outer bubble, which is seldom where bubbles are few.
  bool attempt_within_bubbles(int plaquette, const Window& window, SerialRandom& random, ControlVariates* controls);
  /// The path may be on either level at the origin of time. So loops that wrap time come and go with their own weight.
  bool attempt_round(int plaquette, SerialRandom& random, ControlVariates* controls);

 private:
  enum Reach { kAnywhere, kWithinBubbles, kRound };
  /// The level that the foam is on, and the other.
  enum Side { kOwn, kTwin };

  /// An event at one corner that stays.
  struct Kept {
    Tick time;
    std::array<Turn, 2> turns;  ///< in each level
    Rank rank;
  };

  /// The part of the window between two events that stay and that touch the plaquette's links.
  struct Stretch {
    Tick start;
    Steps rise;  ///< from level 0 to level 1
  };

  /// Where the reading of one corner's timeline stands.
  struct Cursor {
    const Event* first;
    const Event* next;  ///< the next event that touches the plaquette's links
    const Event* end;
    Kept* kept;  ///< the end of those that were read
    unsigned own_legs;
    SiteState state;  ///< after the last event that touched one of those
    Tick time;        ///< of the next, or else the window's end
    double hopping;   ///< its factor in the amplitude of a hop
    // Of the link that leaves it.
    double factor;  ///< in K
    double rise;    ///< of its K, from level 0 to level 1
    // Only round the circle.
    const Event* last_draw;   ///< the last event of a neighbour that steps it
    int lower_at_the_origin;  ///< twice the lower of its two spins there
  };

  /// Of one level's weight, at an event that stays.
  struct Factor {
    double matrices = 1;
    double chance = 1;  ///< of the twins that were drawn
  };
  using Factors = std::array<Factor, 2>;  ///< by Side

  void start_reading(SerialRandom& random);
  void find_the_levels(int plaquette, const Window& window, Reach reach, SerialRandom& random);
  /// Draws a path with these weights for its first level, and tests it.
  bool redraw(const TwoLevelPath::Pair& starts, SerialRandom& random, ControlVariates* controls);
  void add_controls(const TwoLevelPath::Totals& mean, const TwoLevelPath::Totals& drawn, double chance, bool accepted,
                    ControlVariates& controls) const;
  void skip_to_own_links(int corner);
  void pass_event(int corner);
  void compare_levels(int corner);
  /// If there are none but the barred ones, the path is held on its level.
  TwinLaw::Choice draw_twins(SerialRandom& random, const std::optional<Steps>& barred);
  /// At the origin of time.
  [[nodiscard]] CornerStates first_states_of_the_twin() const;
  void aim_at_the_origin(int link);
  /// That one side draws the twin above its spin, after the next event. A link steps alone if that event steps no other
  /// of the plaquette's.
  [[nodiscard]] double chance_of_rising(int link, int two_j, Side side, bool steps_alone) const;
  /// Through a neighbour's step. Returns the twin's own.
  int carry_twin(int link, int step, bool steps_alone, Factors& factors, SerialRandom& random);
  /// Through the next event of these corners. Returns the links on which the twin steps against the foam.
  Steps carry_twins(unsigned corners, Factors& factors, SerialRandom& random);
  [[nodiscard]] int spin(int link) const {
    return foam_->table().legs(cursors_[link].state)[plaquette_->corners[link].out];
  }
  [[nodiscard]] Turn turn_at(int corner, Steps steps) const { return plaquette_->turn_at(corner, steps); }
  /// Of the next event that touches one of the links, or else the window's end.
  [[nodiscard]] Tick next_time() const;
  /// A bit for each whose next event is at this time.
  [[nodiscard]] unsigned corners_at(Tick time) const;
  void open_stretch(Tick start);
  void close_stretch(Tick end, const Factors& factors);
  void pass_own_event(Tick time, SerialRandom& random);
  void pass_neighbour(Tick time, SerialRandom& random);
  void pass_neighbour_of_a_held_path(Tick time);
  void keep(int corner, Turn twin_turn);

  /// False if two times fell on one tick.
  bool place_hops();
  void write_patch(int corner);
  /// The part of a path's weight that stands for corner matrices.
  [[nodiscard]] ScaledReal guessed_matrices(const TwoLevelPath::Path& path) const;
  /// The Hastings ratio. It writes the patches.
  double true_over_guessed();

  Foam* foam_;
  TwinLaw twin_law_;
  const Plaquette* plaquette_ = nullptr;
  int sides_ = 0;
  Window window_;
  Reach reach_ = kAnywhere;

  // While the timelines are read.
  PerSide<Cursor> cursors_{};
  Steps twins_ = 0;  ///< from each link's own spin to its twin
  TwinLaw::Choice first_twins_{};
  bool is_held_ = false;  ///< on its level, up to the plaquette's next event
  int level_ = 0;         ///< of the foam as it is

  PerSide<std::vector<Kept>> kept_;
  std::vector<Stretch> stretches_;
  TwoLevelPath law_;
  TwoLevelPath::Totals old_totals_;
  TwoLevelPath::Path old_path_;
  TwoLevelPath::Path new_path_;
  std::vector<Tick> new_times_;
  PerSide<Patch> patches_;
  /// For each interval, the part of its factors that stands for corner matrices.
  std::vector<TwoLevelPath::Pair> guesses_;
};

}  // namespace dualym::hamiltonian
