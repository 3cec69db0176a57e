// Offers every kind of move to the whole foam, or to some plaquettes. It goes in steps, between which it can pause.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/sampler.hpp"
#include "dualym/engine/statistics/control_variates.hpp"
#include "dualym/hamiltonian/foam/foam.hpp"
#include "dualym/hamiltonian/moves/cluster_move.hpp"
#include "dualym/hamiltonian/moves/ladder_move.hpp"
#include "dualym/hamiltonian/moves/plaquette_move.hpp"
#include "dualym/hamiltonian/moves/redraw.hpp"
#include "dualym/hamiltonian/moves/string_move.hpp"
#include "dualym/hamiltonian/moves/surface_move.hpp"
#include "dualym/hamiltonian/space/hidden_loops.hpp"

namespace dualym::hamiltonian {

class Sweep {
 public:
  enum Move { kPlaquette, kShift, kSpins, kCube, kPlane, kString, kBelt, kLadder, kBend, kCluster, kLoop };
  static std::vector<std::string> move_names() {
    return {"plaquette", "shift", "spins", "cube", "plane", "string", "belt", "ladder", "bend", "cluster", "loop"};
  }
  /// Larger planes that wrap the torus are not tried: none was ever accepted.
  static constexpr std::size_t kLargestPlane = 25;
  /// For each hidden loop, in a sweep.
  static constexpr double kLoopTries = 0.5;

  /// The moves of one origin of time, which the caller sets.
  struct Pass {
    std::span<const int> plaquettes;
    bool is_whole = false;  ///< it also has the moves that span several plaquettes
    ControlVariates* controls = nullptr;
  };

  /// The loops outlive it.
  explicit Sweep(Foam& foam, std::span<const HiddenLoop> hidden_loops = {});

  [[nodiscard]] Pass whole(ControlVariates* controls) const { return {all_, true, controls}; }
  [[nodiscard]] std::int64_t steps(const Pass& pass) const;
  /// The first ones, each of which is a window of one plaquette.
  [[nodiscard]] std::int64_t steps_of_plaquettes(const Pass& pass) const {
    return std::ssize(pass.plaquettes) * windows_;
  }
  void take_step(const Pass& pass, std::int64_t step, SerialRandom& random, MoveCounts& counts);

  // The single moves. Each returns whether it was accepted.
  /// Draws the spins of a plaquette's links anew between their events.
  bool redraw_spins(int plaquette, SerialRandom& random);
  /// In a window that suits it.
  bool toggle(const Surface& surface, double share, SerialRandom& random);

 private:
  /// What a pass offers beyond its plaquettes, once for each window.
  struct Offer {
    Move move;
    int number;    ///< of the cube, the plane, the strip, the belt, the ladder, the bend or the hidden loop
    double tries;  ///< on average
  };

  void list_surfaces();
  void list_strips();
  void list_bends();
  void list_ladders();
  void list_clusters();
  void list_hidden_loops();
  void offer_window(int plaquette, int window, SerialRandom& random, ControlVariates* controls, MoveCounts& counts);
  void offer_whole_time(int plaquette, SerialRandom& random, ControlVariates* controls, MoveCounts& counts);
  void make_offer(const Offer& offer, SerialRandom& random, MoveCounts& counts);
  void offer_plane(const Surface& plane, SerialRandom& random, MoveCounts& counts);
  void offer_string(const Strip& strip, Move move, SerialRandom& random, MoveCounts& counts);
  void offer_belt(const Belt& belt, SerialRandom& random, MoveCounts& counts);
  void offer_loop(const HiddenLoop& hidden, SerialRandom& random, MoveCounts& counts);
  void offer_clusters(SerialRandom& random, MoveCounts& counts);
  Window window_up_to(double longest, SerialRandom& random) const;
  Window window_for_crossings(SerialRandom& random) const;

  Foam* foam_;
  PlaquetteMove plaquette_move_;
  StringMove string_move_;
  LadderMove ladder_move_;
  SurfaceMove surface_move_;
  std::optional<ClusterMove> cluster_move_;
  Redraw redraw_;
  double memory_;  ///< roughly the time over which a link of the lightest plaquette remembers its spin
  int windows_;
  double chance_of_a_round_;
  double crowding_;
  bool time_is_short_;
  std::span<const HiddenLoop> hidden_loops_;
  std::vector<int> all_;
  std::vector<Strip> bends_;
  std::vector<Ladder> ladders_;
  std::vector<Offer> offers_;
};

}  // namespace dualym::hamiltonian
