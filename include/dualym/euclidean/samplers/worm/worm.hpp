// docs/temperature.md describes the method.
#pragma once

#include "dualym/euclidean/lattice/displacements.hpp"
#include "dualym/euclidean/samplers/summed/cube_move.hpp"
#include "dualym/euclidean/samplers/worm/ribbon.hpp"
#include "dualym/euclidean/samplers/worm/worm_weights.hpp"

namespace dualym {

/// What a worm is for. A run stores it in its ensemble's definition.
struct WormPlan {
  int along = 3;       ///< the direction that its lines go round
  int effort = 1;      ///< about its steps in a sweep, for every four sites
  int stirs = 0;       ///< cube moves beside the end, after each step
  int axis_reach = 0;  ///< it spends half of its time on the first axis up to this distance, if that is not 0
};

/// Two sources that are straight lines round the torus, and that move. Where they coincide there is none, the worm is
/// closed, and the foam is one of the vacuum.
///
/// A turn ends on a fixed number of steps that leave it closed. So the foams between turns have the vacuum's weight,
/// whatever the worm's own weights are.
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
  [[nodiscard]] int along() const { return along_; }

  [[nodiscard]] std::vector<double> save() const;
  void restore(std::span<const double> state);

 private:
  [[nodiscard]] int site_of(const Place& place) const {
    return place[0] * strides_[0] + place[1] * strides_[1] + place[2] * strides_[2];
  }
  [[nodiscard]] int orbit_of(const Place& a, const Place& b) const {
    return displacements_.orbit({a[0] - b[0], a[1] - b[1], a[2] - b[2]});
  }
  void step(SerialRandom& random, MoveCounts& counts);
  bool move_end(int end, int axis, bool forward, SerialRandom& random, MoveCounts& counts);
  void stir(const Place& place, SerialRandom& random, MoveCounts& counts);

  SummedFoam* foam_;
  ChainKey key_;
  const InstructionSet* instructions_;
  int along_;
  int length_;
  int time_stride_;
  int stirs_;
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
  int orbit_ = 0;
  bool been_far_ = false;
  // Where the turn under way stands.
  std::int64_t closed_so_far_ = 0;
  std::uint64_t random_position_ = 0;
  std::vector<double> signed_steps_;
};

}  // namespace dualym
