// The worm algorithm of Prokof'ev and Svistunov, with lines for its two ends. docs/temperature.md describes the method.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/euclidean/lattice/displacements.hpp"
#include "dualym/euclidean/samplers/proposals.hpp"
#include "dualym/euclidean/samplers/summed/cube_move.hpp"
#include "dualym/euclidean/samplers/summed/moves.hpp"
#include "dualym/euclidean/samplers/worm/ribbon.hpp"
#include "dualym/euclidean/samplers/worm/worm_plan.hpp"
#include "dualym/euclidean/samplers/worm/worm_weights.hpp"

namespace dualym::euclidean {

/// Two sources that are straight lines round the torus, and that move. Where they coincide there is none, the worm is
/// closed, and the foam is one of the vacuum.
///
/// A turn ends on a fixed number of steps that leave it closed. So the foams between turns have the vacuum's weight,
/// whatever the worm's own weights are.
///
/// The orbit of one that winds is the width of its sheet, from 0 to the whole period, where its ends meet again.
class Worm {
 public:
  /// The moves that its family counts after the vacuum's two.
  enum Move { kStep = SummedMove::kHomology + 1, kRoundTrip };

  Worm(const SamplerSetup& setup, SummedFoam& foam, const WormPlan& plan);

  /// The turn of a sweep, or a part of it. False if it paused.
  bool advance(std::int64_t sweep, MoveCounts& counts);

  /// For the turn just finished, by orbit: the signed steps there, over the weight and the size, in the origin's units.
  /// The means are in the ratios of 1 to 4 G(x) / u^(L d), for lines of length L that are d steps apart.
  [[nodiscard]] double visits(int orbit) const;

  [[nodiscard]] bool winds() const { return plan_.winds.has_value(); }
  [[nodiscard]] int farthest() const { return static_cast<int>(signed_steps_.size()) - 1; }
  [[nodiscard]] int along() const { return plan_.along; }
  [[nodiscard]] std::vector<double> save() const;
  void restore(std::span<const double> state);

 private:
  /// Of one end, to a neighbouring place.
  struct Step {
    int end;
    int axis;
    bool forward;
  };

  [[nodiscard]] bool closed() const { return orbit_ == 0; }
  [[nodiscard]] bool has_sources() const { return ends_[0] != ends_[1]; }
  [[nodiscard]] int distance(int orbit) const { return winds() ? orbit : displacements_.distance(orbit); }
  /// It is defined up to twice the period, and lies within one of 0.
  [[nodiscard]] int width_after(const Step& step) const;
  [[nodiscard]] int site_of(const Place& place) const {
    return place[0] * strides_[0] + place[1] * strides_[1] + place[2] * strides_[2];
  }
  [[nodiscard]] int orbit_of(const Place& a, const Place& b) const {
    return displacements_.orbit({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
  }
  [[nodiscard]] Place destination(const Step& step) const;

  void make_a_step(SerialRandom& random, MoveCounts& counts);
  void jump_anywhere(SerialRandom& random);
  bool try_step(const Step& step, SerialRandom& random, MoveCounts& counts);
  /// Lays the ribbon of plaquettes that the step sweeps.
  void lay_ribbon(const Step& step, const Place& lower, bool closes);
  /// Draws the ribbon's new spins, and tests them in two stages.
  bool accept_ribbon(int new_orbit, SerialRandom& random, MoveCounts& counts);
  void count_round_trip(bool was_open, MoveCounts& counts);
  void update_cubes_beside(const Place& place, SerialRandom& random, MoveCounts& counts);
  std::int64_t random_cube_beside(const Place& place, SerialRandom& random) const;
  void record_step(std::int64_t sweep);
  void put_sources_on_the_foam();

  SummedFoam* foam_;
  ChainKey key_;
  const InstructionSet* instructions_;
  WormPlan plan_;
  int length_;       ///< of its lines
  int line_stride_;  ///< from one site of a line to the next
  Place strides_{};
  double u_;
  std::int64_t learning_sweep_;
  Displacements displacements_;
  WormWeights weights_;
  std::int64_t closed_steps_;  ///< in a turn
  Ribbon ribbon_;
  Alternating<FaceProposal> faces_;
  CubeMove cubes_;

  std::array<Place, 2> ends_{};
  int orbit_ = 0;          ///< of their displacement
  int width_ = 0;          ///< the first end less the second, if it winds
  bool been_far_ = false;  ///< in the farthest orbit, since it was last closed

  // Where the turn under way stands.
  std::int64_t closed_so_far_ = 0;
  std::uint64_t random_position_ = 0;
  std::vector<double> signed_steps_;
};

}  // namespace dualym::euclidean
